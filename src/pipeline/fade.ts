import { kernelFor } from "../core/kernel.ts";
import type { PcmSource } from "../core/pcm-source.ts";
import { Effect } from "./effects.ts";
import { WASM_BASE64 } from "./fade.generated.ts";

/** The kernel counts in 32 bits. */
const MOST_KERNEL_SAMPLES = 2 ** 30;
/** Samples of all channels in one call of the kernel. */
const BATCH_SAMPLES = 1 << 15;

interface FadeKernel {
  fade(bytes: number, isStereo: boolean, left: number, length: number): void;
}

/** A straight fade to silence. It works in 32-bit floats and rounds towards zero, to match vgmstream bit for bit. */
export class Fade extends Effect {
  private readonly start: number;
  private readonly length: number;

  constructor(source: PcmSource, channels: number, start: number, length: number) {
    super(source, channels);
    this.start = start;
    this.length = length;
  }

  protected async fill(out: Int16Array): Promise<void> {
    await this.source.read(out);
    const { channels, length } = this;
    const skip = Math.max(0, this.start - this.position);
    const left = this.start + length - this.position - skip;
    const fading = out.subarray(skip * channels);
    const fitsKernel = channels <= 2 && Math.abs(left) < MOST_KERNEL_SAMPLES;
    const kernel = fitsKernel && kernelFor<FadeKernel>(WASM_BASE64, fading.length);
    if (!kernel) return fadeSerially(fading, channels, left, length);
    kernel.reserve(BATCH_SAMPLES * 2);
    for (let done = 0; done < fading.length; done += BATCH_SAMPLES) {
      const batch = fading.subarray(done, done + BATCH_SAMPLES);
      kernel.samples.set(batch);
      kernel.functions.fade(batch.byteLength, channels === 2, left - done / channels, length);
      batch.set(kernel.samples.subarray(0, batch.length));
    }
  }
}

/** The reference for the kernel. `left` of the fade's `length` samples are still to go. */
export function fadeSerially(pcm: Int16Array, channels: number, left: number, length: number): void {
  const whole = Math.fround(length);
  for (let at = 0, rest = left; at < pcm.length; rest--) {
    const gain = Math.fround(Math.fround(Math.max(0, rest)) / whole);
    for (const end = at + channels; at < end; at++) pcm[at] = Math.fround(pcm[at] * gain);
  }
}
