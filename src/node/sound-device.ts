import { type ChildProcess, spawn } from "node:child_process";
import { createRequire } from "node:module";
import { RomwaveError } from "../core/error.ts";
import type { AudioInfo } from "../core/playback.ts";
import { wavHeader } from "../output/wav.ts";
import { onExit } from "./exit.ts";

type Shape = Pick<AudioInfo, "sampleRate" | "channels">;

/** A program that plays raw 16-bit PCM from its standard input. */
interface Backend {
  readonly name: string;
  command(rate: string, channels: string): readonly string[] | undefined;
  readonly needsHeader?: boolean;
  /** It exits with 0 even when it has no device, so only its words tell. */
  readonly complaint?: RegExp;
}

/** speaker aborts its process when there is no device, so it gets a process of its own. */
const SPEAKER_PROGRAM = `
const [, path, sampleRate, channels] = process.argv;
const Speaker = require(path);
const speaker = new Speaker({ sampleRate: +sampleRate, channels: +channels, bitDepth: 16 });
let rest = Buffer.alloc(0);
process.stdin.on("end", () => speaker.end()).on("data", (bytes) => {
  const all = Buffer.concat([rest, bytes]);
  const whole = all.length - (all.length % (2 * channels));
  rest = all.subarray(whole);
  process.stdin.pause();
  if (whole > 0) speaker.write(all.subarray(0, whole), () => process.stdin.resume());
  else process.stdin.resume();
});`;

function speakerCommand(rate: string, channels: string): string[] | undefined {
  try {
    return [process.execPath, "-e", SPEAKER_PROGRAM, createRequire(import.meta.url).resolve("speaker"), rate, channels];
  } catch {
    return undefined;
  }
}

const BACKENDS: readonly Backend[] = [
  { name: "speaker", command: speakerCommand },
  {
    name: "pw-play",
    command: (rate, channels) => ["pw-play", "--raw", "--format=s16", `--rate=${rate}`, `--channels=${channels}`, "-"],
  },
  // Older versions have no --raw, and their standard input is always raw.
  {
    name: "pw-play",
    command: (rate, channels) => ["pw-play", "--format=s16", `--rate=${rate}`, `--channels=${channels}`, "-"],
  },
  {
    name: "paplay",
    command: (rate, channels) => ["paplay", "--raw", "--format=s16le", `--rate=${rate}`, `--channels=${channels}`],
  },
  {
    name: "aplay",
    command: (rate, channels) => ["aplay", "-q", "-t", "raw", "-f", "S16_LE", "-r", rate, "-c", channels],
  },
  {
    name: "ffplay",
    // Its option for the channel count changed between versions, but all read a WAV header.
    needsHeader: true,
    command: () => ["ffplay", "-nodisp", "-autoexit", "-loglevel", "error", "-f", "wav", "-i", "pipe:0"],
    complaint: /audio open failed|failed to open|could not initialize/i,
  },
  {
    name: "play",
    command: (rate, channels) => [
      "play",
      "-q",
      "-t",
      "raw",
      "-e",
      "signed",
      "-b",
      "16",
      "-L",
      "-r",
      rate,
      "-c",
      channels,
      "-",
    ],
  },
];

export class NoDeviceError extends RomwaveError {}

/** One run of a player program. */
export class Voice {
  /** True once it has played all that it was given; false if it failed or was stopped. */
  readonly ended: Promise<boolean>;
  private readonly child: ChildProcess;

  constructor([program, ...args]: readonly string[], complaint: RegExp | undefined) {
    const child = spawn(program, args, { stdio: ["pipe", "ignore", "pipe"], windowsHide: true });
    const forget = onExit(() => this.stop());
    let hasComplained = false;
    this.child = child;
    child.stdin.on("error", () => {});
    child.stderr.on("data", (text: Buffer) => {
      hasComplained ||= complaint?.test(String(text)) === true;
      if (hasComplained) this.stop();
    });
    this.ended = new Promise<boolean>((resolve) => {
      child.on("error", () => resolve(false));
      child.on("close", (status) => resolve(status === 0 && !hasComplained && child.stdin.writableEnded));
    }).finally(forget);
  }

  /** Waits until the player has room for more. False when it has gone. */
  write(bytes: Uint8Array): Promise<boolean> {
    return new Promise((resolve) => this.child.stdin?.write(bytes, (error) => resolve(!error)) ?? resolve(false));
  }

  finish(): void {
    this.child.stdin?.end();
  }

  /** At once, dropping what it has buffered. */
  stop(): void {
    this.child.kill("SIGKILL");
  }
}

/** The machine's sound output: speaker if it works, or else the first system player that does. */
export class SoundDevice {
  private index: number = 0;

  /** Throws once every way has been given up on. */
  open(shape: Shape): Voice {
    for (; this.index < BACKENDS.length; this.index++) {
      const { command, complaint, needsHeader } = BACKENDS[this.index];
      const line = command(String(shape.sampleRate), String(shape.channels));
      if (!line) continue;
      const voice = new Voice(line, complaint);
      if (needsHeader) void voice.write(wavHeader({ ...shape, samples: Infinity }));
      return voice;
    }
    const tried = [...new Set(BACKENDS.map(({ name }) => name))].join(", ");
    throw new NoDeviceError("io", `no sound device: none of ${tried} could play`, {
      hint: "romwave export writes files instead",
    });
  }

  /** The last voice failed, so the next will be of another kind. */
  giveUp(): void {
    this.index++;
  }
}
