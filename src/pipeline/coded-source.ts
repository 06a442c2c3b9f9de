import type { ByteSource } from "../core/byte-source.ts";
import type { Decoder, Framing } from "../core/codec.ts";
import type { StreamDescriptor } from "../core/descriptor.ts";
import { discard, type PcmSource } from "../core/pcm-source.ts";
import { PlaneReader } from "./plane-reader.ts";
import { planeCount, spansOf } from "./spans.ts";

/** Samples of all channels that one call of the decoder makes at most. */
const BATCH_SAMPLES = 1 << 19;

interface Checkpoint {
  readonly position: number;
  readonly state: unknown;
}

/** Joins a layout to a decoder. Positions here count the samples of the encoder's delay too. */
export class CodedSource implements PcmSource {
  readonly evolves: boolean;
  readonly isQuick: boolean;
  private readonly stream: StreamDescriptor;
  private readonly framing: Framing;
  private readonly decoder: Decoder;
  private readonly planes: PlaneReader;
  private readonly beginning: Checkpoint;
  private marked: Checkpoint;
  private position: number = 0;
  /** Where history is carried: the states with which the last two passes of the loop began. */
  private seams: readonly unknown[] = [];

  constructor(stream: StreamDescriptor, sources: readonly ByteSource[], framing: Framing, decoder: Decoder) {
    this.evolves = stream.carriesHistory === true;
    this.isQuick = decoder.isQuick === true;
    this.stream = stream;
    this.framing = framing;
    this.decoder = decoder;
    const planes = planeCount(stream.layout, stream.channels);
    this.planes = new PlaneReader(spansOf(stream, framing), sources, planes, framing.fillByte ?? 0);
    this.beginning = { position: 0, state: decoder.save() };
    this.marked = this.beginning;
  }

  async read(out: Int16Array): Promise<void> {
    const { channels, samples, skipSamples = 0 } = this.stream;
    const { frameBytes, frameSamples } = this.framing;
    const wanted = out.length / channels;
    const present = Math.max(0, Math.min(wanted, samples + skipSamples - this.position));
    for (let done = 0; done < present; ) {
      const count = Math.min(present - done, Math.floor(BATCH_SAMPLES / channels));
      const firstFrame = Math.floor(this.position / frameSamples);
      const frames = Math.ceil((this.position + count) / frameSamples) - firstFrame;
      const planes = await this.planes.read(firstFrame * frameBytes, frames * frameBytes);
      this.decoder.decode(planes, this.position, out.subarray(done * channels, (done + count) * channels));
      this.position += count;
      done += count;
    }
    if (present < wanted) out.fill(0, present * channels);
    this.position += wanted - present;
  }

  async seek(sample: number): Promise<void> {
    const { frameSamples, warmUpFrames = Infinity } = this.framing;
    const target = sample + (this.stream.skipSamples ?? 0);
    // Once history has crossed the seam, the state at the mark is no longer the only one that leads here.
    if (this.evolves && target <= this.position) this.resume(this.beginning);
    else if (target < this.position) this.resume(this.marked.position <= target ? this.marked : this.beginning);
    const runUp = (Math.floor(target / frameSamples) - warmUpFrames) * frameSamples;
    if (runUp > this.position) this.resume({ ...this.beginning, position: runUp });
    await discard(this, target - this.position, this.stream.channels);
  }

  mark(): void {
    this.marked = { position: this.position, state: this.decoder.save() };
    this.seams = [this.marked.state];
  }

  rewind(): void {
    if (this.evolves) {
      this.position = this.marked.position;
      this.seams = [this.decoder.save(), this.seams[0]];
    } else {
      this.resume(this.marked);
    }
  }

  hasSettled(): boolean {
    const [latest, earlier] = this.seams;
    return latest instanceof Int32Array && earlier instanceof Int32Array && latest.every((n, at) => n === earlier[at]);
  }

  close(): void {
    this.planes.release();
  }

  private resume({ position, state }: Checkpoint): void {
    this.position = position;
    this.decoder.restore(state);
  }
}
