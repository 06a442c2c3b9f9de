/** How long a thread may work before timers, messages and signals get their turn. */
const MAX_BUSY_MS = 20;
let lastPause = 0;
let isAlone = true;

export function isPauseDue(): boolean {
  return Date.now() - lastPause > MAX_BUSY_MS;
}

export async function pause(): Promise<void> {
  await new Promise(setImmediate);
  lastPause = Date.now();
}

/** Says that other threads keep the other cores busy, so that work handed off would only be moved. */
export function noteBusyCores(): void {
  isAlone = false;
}

export function hasSpareCore(): boolean {
  return isAlone;
}

/**
 * Over thousands of files, each function on their path gets warm enough for Node 20 to optimise it, which costs more
 * than it saves. This raises the bar for the whole process; a decoder's loops still clear it within milliseconds.
 */
export function optimiseOnlyHotCode(): void {
  if (process.versions.v8.startsWith("11."))
    process.getBuiltinModule("node:v8").setFlagsFromString("--interrupt-budget=3000000");
}
