import { spawn } from "node:child_process";
import type { Writable } from "node:stream";
import { RomwaveError } from "../core/error.ts";
import { onExit } from "./exit.ts";
import type { Chunks } from "./output-file.ts";
import { systemCode } from "./system-error.ts";

/** Of what ffmpeg prints, only the start is kept: that has the cause. */
const LOG_CHARACTERS = 4096;

export interface FfmpegJob {
  /** For messages, such as "decode ATRAC3". */
  readonly task: string;
  /** The only thing that ffmpeg may read. A chunk is done with before the next is asked for. */
  readonly input: Chunks;
  readonly inputOptions: readonly string[];
  /** The options of the output, and its name. */
  readonly output: readonly string[];
  /** Is told the first thing that ffmpeg complained of, if it carried on. */
  readonly onComplaint?: ((message: string) => void) | undefined;
  /** How to class a failure of ffmpeg's: by the input's fault or the output's. */
  readonly failure: "malformed" | "io";
}

/** Runs the ffmpeg on PATH and yields what it writes to `pipe:1`. Leaving the loop early ends it. */
export async function* runFfmpeg(job: FfmpegJob): AsyncGenerator<Uint8Array> {
  const source = ["-protocol_whitelist", "pipe", ...job.inputOptions, "-i", "pipe:0"];
  const child = spawn("ffmpeg", ["-nostdin", "-loglevel", "error", ...source, ...job.output], { windowsHide: true });
  const kill = (): void => void child.kill("SIGKILL");
  const forget = onExit(kill);
  const ended = new Promise<number | string | Error | null>((resolve) => {
    child.on("error", resolve).on("close", (status, signal) => resolve(status ?? signal));
  });
  if (child.pid === undefined) {
    forget();
    throw cannotStart(job, await ended);
  }
  let log = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    if (log.length < LOG_CHARACTERS) log += text;
  });
  let inputError: unknown;
  const feeding = feed(job.input, child.stdin).catch((error: unknown) => {
    inputError = error;
    kill();
  });
  let hasFailed = false;
  try {
    yield* child.stdout;
    const end = await ended;
    await feeding;
    hasFailed = end !== 0;
    if (inputError !== undefined) throw inputError;
    if (hasFailed) {
      const reason = firstLine(log) || (typeof end === "number" ? `exit status ${end}` : `ended by ${end}`);
      throw new RomwaveError(job.failure, `ffmpeg could not ${job.task}: ${reason}`);
    }
  } finally {
    kill();
    // A program that ffmpeg stands for may have children that hold the pipes open.
    for (const pipe of [child.stdin, child.stdout, child.stderr]) pipe.destroy();
    await ended;
    await feeding;
    forget();
    if (log && !hasFailed) job.onComplaint?.(firstLine(log));
  }
}

/** ffmpeg may stop reading at any time; its exit status says whether that was a failure. */
async function feed(input: Chunks, pipe: Writable): Promise<void> {
  pipe.on("error", () => {});
  for await (const chunk of input) {
    if (await new Promise((resolve) => pipe.write(chunk, resolve))) return;
  }
  pipe.end();
}

function cannotStart({ task }: FfmpegJob, error: unknown): RomwaveError {
  const code = systemCode(error);
  if (code !== "ENOENT") return new RomwaveError("io", `cannot start ffmpeg to ${task}: ${code}`);
  return new RomwaveError("missing", `ffmpeg is needed to ${task}, and was not found`, {
    hint: "install ffmpeg and put it on PATH",
  });
}

/** Without the address that ffmpeg puts before it, and without control characters, as it may quote the input. */
function firstLine(log: string): string {
  const [line] = log.trim().split(/[\r\n]/);
  return line
    .replace(/^(\[[^\]]* @ [^\]]*\] |pipe:0?: )+/, "")
    .replace(/\p{Cc}/gu, "?")
    .slice(0, 200);
}
