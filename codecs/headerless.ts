import type { Decoder, FrameCodec } from "../src/core/codec.ts";
import type { StreamDescriptor } from "../src/core/descriptor.ts";

/** Turns one code into a sample, of which the low 16 bits count. `state` is the channel's two numbers, at first 0. */
export type Expand = (code: number, state: Int32Array) => number;

/** A codec with no frames, whose every nibble or byte gives a sample. */
export interface HeaderlessSpec {
  readonly name: string;
  readonly description: string;
  /** In a plane of several channels, bytes go to each in turn; a nibble goes to all the even or all the odd ones. */
  readonly codes: "low nibble first" | "high nibble first" | "bytes";
  readonly expand: Expand;
  readonly isStateless?: boolean;
}

/** `size` with the sign that bit 3 of a nibble gives it. It does not branch, as that bit cannot be foreseen. */
export function withSign(size: number, nibble: number): number {
  const mask = (nibble << 28) >> 31;
  return (size ^ mask) - mask;
}

export function headerlessCodec(spec: HeaderlessSpec): FrameCodec {
  const { name, description, codes, isStateless } = spec;
  return {
    name,
    description,
    framing: (_, lanes) => ({
      frameBytes: codes === "bytes" ? lanes : 1,
      frameSamples: codes !== "bytes" && lanes === 1 ? 2 : 1,
      warmUpFrames: isStateless ? 0 : undefined,
      fillByte: 0xff,
    }),
    createDecoder: (stream) => new HeaderlessDecoder(stream, spec),
  };
}

class HeaderlessDecoder implements Decoder<Int32Array[]> {
  private readonly spec: HeaderlessSpec;
  private states: Int32Array[];

  constructor({ channels }: StreamDescriptor, spec: HeaderlessSpec) {
    this.spec = spec;
    this.states = Array.from({ length: channels }, () => new Int32Array(2));
  }

  decode(planes: readonly Uint8Array[], first: number, out: Int16Array): void {
    const { codes, expand } = this.spec;
    const channels = this.states.length;
    const lanes = channels / planes.length;
    const flip = codes === "high nibble first" ? 1 : 0;
    for (const [channel, state] of this.states.entries()) {
      const plane = planes[Math.floor(channel / lanes)];
      if (codes === "bytes") {
        for (let i = channel % lanes, o = channel; o < out.length; i += lanes, o += channels) {
          out[o] = expand(plane[i], state);
        }
        continue;
      }
      const step = lanes === 1 ? 1 : 2;
      for (let i = (lanes === 1 ? first : channel) & 1, o = channel; o < out.length; i += step, o += channels) {
        out[o] = expand((plane[i >> 1] >> (((i & 1) ^ flip) << 2)) & 15, state);
      }
    }
  }

  save(): Int32Array[] {
    return this.states.map((state) => state.slice());
  }

  restore(states: Int32Array[]): void {
    this.states = states.map((state) => state.slice());
  }
}
