/** Anything that yields 16-bit PCM: a coded stream, a sequence, a playlist, an outside decoder, an effect. */
export interface PcmSource {
  /** Fills all of `out` with the next interleaved samples; past the end, with silence. */
  read(out: Int16Array): Promise<void>;
  /** Moves to a sample, with the same result as reading up to it. */
  seek(sample: number): Promise<void>;
  /** Called at the loop start, to remember the state there. */
  mark?(): void;
  /** Called at the loop end, to go on from the mark. Without it, the loop seeks. */
  rewind?(): Promise<void> | void;
  /** True when a later pass of the loop may differ from the first, as when notes ring across the seam. */
  readonly evolves?: boolean;
  /** For a source that evolves, just after `rewind`: whether its state is the same as when the pass before began. */
  hasSettled?(): boolean;
  /** True when reading costs little more than copying, so that a long loop is not worth keeping in memory. */
  readonly isQuick?: boolean;
  /** Lets go of files and processes. */
  close(): Promise<void> | void;
}

/** Reads and drops `samples` samples. */
export async function discard(source: Pick<PcmSource, "read">, samples: number, channels: number): Promise<void> {
  const step = Math.min(samples, 1 << 16);
  const scratch = new Int16Array(step * channels);
  for (let left = samples; left > 0; left -= step)
    await source.read(scratch.subarray(0, Math.min(left, step) * channels));
}

export function clamp16(value: number): number {
  return Math.max(-32768, Math.min(32767, value));
}
