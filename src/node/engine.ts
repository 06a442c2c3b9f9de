// V8's defaults suit a server that runs for days. These hold for the whole process, so only a command may ask for them.
import { setFlagsFromString } from "node:v8";

/** Later versions renamed some flags, and complain of one that they do not know. */
const IS_NODE_20 = process.versions.v8.startsWith("11.");

/** Left alone, each thread's heap grows by some 30 MB in a long run, although little in it is alive. */
export function keepHeapSmall(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--heap-growing-percent=50");
  if (!IS_NODE_20) return;
  // A collection of so small a heap is over before other threads have woken to help.
  setFlagsFromString("--no-parallel-scavenge");
  setFlagsFromString("--no-concurrent-array-buffer-sweeping");
}

/**
 * Over thousands of files, each function on their path gets warm enough to be optimised, which costs more than it
 * saves. This raises the bar; a decoder's loops still clear it within milliseconds.
 */
export function optimiseOnlyHotCode(): void {
  if (IS_NODE_20) setFlagsFromString("--interrupt-budget=1000000");
}
