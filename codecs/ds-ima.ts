import type { Decoder, FrameCodec } from "../src/core/codec.ts";
import type { StreamDescriptor } from "../src/core/descriptor.ts";
import { RomwaveError } from "../src/core/error.ts";
import { signedWord } from "./framed.ts";
import { ImaChannels } from "./ima-channels.ts";
import { standardDelta } from "./ima-steps.ts";

const HEADER_BYTES = 4;

/** IMA in blocks of `codecOptions.frameBytes`, each led by a 16-bit sample and a 16-bit step index. */
export const dsIma: FrameCodec = {
  name: "ds-ima",
  description: "NDS-style 4-bit IMA ADPCM",
  framing(stream) {
    const frameBytes = blockBytes(stream);
    return { frameBytes, frameSamples: (frameBytes - HEADER_BYTES) * 2, warmUpFrames: 0, fillByte: 0xff };
  },
  createDecoder: (stream) => new BlockDecoder(stream),
};

function blockBytes({ codecOptions }: StreamDescriptor): number {
  const size = codecOptions?.frameBytes;
  if (typeof size === "number" && size > HEADER_BYTES) return size;
  throw new RomwaveError("malformed", `an IMA block of ${size} bytes has no room for audio`);
}

class BlockDecoder extends ImaChannels implements Decoder<Int32Array> {
  private readonly frameBytes: number;

  constructor(stream: StreamDescriptor) {
    super(stream, standardDelta);
    this.frameBytes = blockBytes(stream);
  }

  decode(planes: readonly Uint8Array[], first: number, out: Int16Array): void {
    const frameSamples = (this.frameBytes - HEADER_BYTES) * 2;
    const total = out.length / this.channels;
    for (let done = 0, frame = 0, skip = first % frameSamples; done < total; frame += this.frameBytes, skip = 0) {
      const count = Math.min(frameSamples - skip, total - done);
      for (const [channel, plane] of planes.entries()) {
        if (skip === 0) this.start(channel, signedWord(plane, frame), signedWord(plane, frame + 2));
        this.expand(channel, plane, (frame + HEADER_BYTES) * 2 + skip, 1, count, out, done);
      }
      done += count;
    }
  }
}
