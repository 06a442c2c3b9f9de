import type { ByteSource } from "../src/core/byte-source.ts";
import type { DecodeContext } from "../src/core/codec.ts";
import type { StreamDescriptor } from "../src/core/descriptor.ts";
import { counted, grouped } from "../src/core/error.ts";
import { checkPadding } from "../src/core/limits.ts";
import { discard, type PcmSource } from "../src/core/pcm-source.ts";

/** Stated lengths often overshoot by the delay of a codec, which is less than this. */
const SLACK_SAMPLES = 4096;

/** PCM from a decoder that only runs forwards. To go back it starts again, which alone gives the same samples. */
export class RestartingSource implements PcmSource {
  private readonly stream: StreamDescriptor;
  private readonly data: ByteSource;
  private readonly context: DecodeContext;
  private readonly start: () => AsyncGenerator<Int16Array>;
  private chunks: AsyncGenerator<Int16Array> | undefined;
  private latest: Promise<IteratorResult<Int16Array>> | undefined;
  private pending: Int16Array = new Int16Array(0);
  private hasEnded: boolean = false;
  private position: number = 0;

  /** `start` decodes `data` from its beginning, into interleaved chunks of any size. */
  constructor(
    stream: StreamDescriptor,
    data: ByteSource,
    context: DecodeContext,
    start: () => AsyncGenerator<Int16Array>,
  ) {
    this.stream = stream;
    this.data = data;
    this.context = context;
    this.start = start;
  }

  async read(out: Int16Array): Promise<void> {
    let done = 0;
    while (done < out.length && !this.hasEnded) {
      if (this.pending.length === 0) await this.pull(this.position + done / this.stream.channels);
      const part = this.pending.subarray(0, out.length - done);
      out.set(part, done);
      done += part.length;
      this.pending = this.pending.subarray(part.length);
    }
    out.fill(0, done);
    this.position += out.length / this.stream.channels;
  }

  async seek(sample: number): Promise<void> {
    if (sample < this.position) await this.stop();
    await discard(this, sample - this.position, this.stream.channels);
  }

  async close(): Promise<void> {
    await this.stop();
    this.data.release();
  }

  private async pull(position: number): Promise<void> {
    this.chunks ??= this.start();
    // A generator that has thrown goes on as if it had ended, but a caller that tries again must meet the error again.
    await this.latest;
    this.latest = this.chunks.next();
    const { done, value } = await this.latest;
    if (!done) this.pending = value;
    const { samples, skipSamples = 0 } = this.stream;
    if (done && position < samples + skipSamples - SLACK_SAMPLES) {
      // Only decoding shows how much audio such data holds.
      checkPadding(samples + skipSamples - position, this.stream);
      const present = grouped(Math.max(0, position - skipSamples));
      this.context.warn(`the audio ends after ${present} of ${counted(samples, "sample")}; the rest was padded`);
    }
    this.hasEnded = done === true;
  }

  private async stop(): Promise<void> {
    await this.chunks?.return(undefined);
    this.chunks = undefined;
    this.latest = undefined;
    this.pending = new Int16Array(0);
    this.hasEnded = false;
    this.position = 0;
  }
}
