import { lookUp } from "../src/core/error.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import type { Sound } from "../src/core/sound.ts";
import { hasOrderMark } from "./nintendo-ware.ts";
import { nitroSignature } from "./nitro.ts";

const CODECS: readonly string[] = ["pcm8", "pcm16le", "ds-ima"];

/** STRM: the DS's stream. */
export const strm: Format = {
  name: "STRM",
  description: "Nintendo STRM header",
  extensions: ["strm"],
  // Other studios use the magic too, with no byte-order mark after it.
  detect: ({ head }) => head.has(0, "STRM") && hasOrderMark(head),
  signature: /* @__PURE__ */ nitroSignature("STRM", "HEAD"),
  parse,
};

async function parse({ head }: InputFile): Promise<Sound> {
  head.expect(0x10, "HEAD");
  const codec = lookUp(CODECS, head.u8(0x18), "wave type", 0x18);
  const samples = head.u32(0x24);
  const interleave = head.u32(0x30);
  return {
    descriptor: {
      format: "STRM",
      sampleRate: head.u16(0x1c),
      channels: head.u8(0x1a),
      samples,
      loop: head.u8(0x19) ? { start: head.u32(0x20), end: samples } : undefined,
      codec,
      codecOptions: codec === "ds-ima" ? { frameBytes: interleave } : undefined,
      layout: { kind: "interleaved", offset: head.u32(0x28), interleave, lastInterleave: head.u32(0x38) },
    },
  };
}
