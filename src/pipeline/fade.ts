import type { PcmSource } from "../core/pcm-source.ts";
import { Effect } from "./effects.ts";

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
    const { channels } = this;
    const whole = Math.fround(this.length);
    const skip = Math.max(0, this.start - this.position);
    let left = this.start + this.length - this.position - skip;
    for (let at = skip * channels; at < out.length; left--) {
      const gain = Math.fround(Math.fround(Math.max(0, left)) / whole);
      for (const end = at + channels; at < end; at++) out[at] = Math.fround(out[at] * gain);
    }
  }
}
