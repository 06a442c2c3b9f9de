import { writeSync } from "node:fs";
import { systemCode } from "../node/system-error.ts";

const DESCRIPTORS = { stdout: 1, stderr: 2 } as const;
type Name = keyof typeof DESCRIPTORS;

/** Once a stream exists it may hold text back, so that all later text must go through it too. */
const inUse: Set<Name> = new Set();

/** Node makes each stream when it is first asked for, at a cost of some milliseconds. This waits until then too. */
export function watchStandardStreams(): void {
  for (const name of ["stdout", "stderr"] as const) {
    const property = Object.getOwnPropertyDescriptor(process, name);
    const get = (): NodeJS.WriteStream => {
      const stream: NodeJS.WriteStream = property?.get?.call(process) ?? property?.value;
      if (name === "stdout" && !inUse.has(name)) stream.on("error", onOutputError);
      inUse.add(name);
      return stream;
    };
    Object.defineProperty(process, name, { configurable: true, enumerable: true, get });
  }
}

/** Writes without Node's stream where that is safe. A Windows console needs it for all but ASCII. */
export function writeText(name: Name, text: string): void {
  let rest = Buffer.from(text);
  try {
    while (rest.length > 0 && !inUse.has(name) && process.platform !== "win32")
      rest = rest.subarray(writeSync(DESCRIPTORS[name], rest));
  } catch (error) {
    // A pipe that is full and does not block is left to the stream, which can wait.
    if (name === "stdout" && systemCode(error) !== "EAGAIN") onOutputError(error);
  }
  if (rest.length > 0) process[name].write(rest);
}

/** A reader that has had enough, such as `head`, is no failure. */
function onOutputError(error: unknown): void {
  if (systemCode(error) === "EPIPE") process.exit(0);
  writeText("stderr", `romwave: cannot write to standard output: ${systemCode(error) ?? error}\n`);
  process.exit(1);
}
