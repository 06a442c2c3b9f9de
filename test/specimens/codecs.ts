import { mpegFrames, noiseUnderTxth } from "../codecs/raw-cases.ts";
import { noise } from "../support/audio.ts";
import { chunk, extensibleChunk, formatChunk, longs, riff, samplerChunk, words } from "../support/riff.ts";

/** Codecs that need a TXTH, each with any more lines of it. */
const HEADERLESS = [
  "PCM16BE, PCM16LE_U, PCM8_U, PCM8_SB, PCM24LE, PCM24BE, PCM_FLOAT_LE, ULAW, ALAW, SDX2 interleave=1, DPCM_KCEJ",
  "PCM4, PCM4 codec_mode=1, PCM4_U, PCM4_U codec_mode=1",
  "DVI_IMA, IMA_HV, IMA_SNDS, APPLE_IMA4 interleave=0x22",
  "PSX_bf, HEVAG, XA, XA_EA, NGC_DTK, EAXA, AICA, YMZ, CP_YM, ASF, TGC interleave=1",
  "OKI16, OKI4S, PCFX interleave=1, PCFX interleave=1 codec_mode=1, PCFX interleave=1 codec_mode=3",
];

function genh(codec, channels, interleave, samples, data) {
  const header = Buffer.alloc(0x100);
  header.write("GENH");
  longs(channels, interleave, 32000, 10, samples, codec, 0x100, 0x100).copy(header, 4);
  return { "a.genh": new Uint8Array(Buffer.concat([header, data])) };
}

export default function specimens() {
  const data = chunk("data", Buffer.from(noise(0x180)));
  const wide = chunk("data", Buffer.from(noise(0x180)), { size: 0xffffffff });
  const msAdpcm = formatChunk(2, 2, 4, { align: 0x40, extra: words(12, 52, 2, 256, 0, 512, -256) });
  return [
    { "a.wav": riff([formatChunk(1, 2, 16), samplerChunk(3, 50), data]) },
    { "a.wav": riff([chunk("ds64", longs(0, 0, 0x180, 0, 0, 0, 0)), extensibleChunk(3, 3, 32, 7), wide], "RF64") },
    { "a.wav": riff([msAdpcm, chunk("fact", longs(300)), data]) },
    { "a.wav": riff([formatChunk(17, 2, 4, { align: 0x40 }), data]) },
    genh(1, 4, 0x48, 128, noise(0x120)),
    genh(11, 2, 0x40, 150, noise(0x100)),
    genh(15, 2, 0x40, 150, noise(0x100)),
    genh(8, 1, 0, 1536, mpegFrames(4)),
    ...[formatChunk(1, 1, 24), formatChunk(1, 1, 32), formatChunk(3, 1, 64)].map((format) => ({
      "a.wav": riff([format, data]),
    })),
    noiseUnderTxth("XBOX_SABER", 4, "interleave=0", 0x480),
    ...HEADERLESS.flatMap((line) => line.split(", ")).map((words) => {
      const [codec, ...settings] = words.split(" ");
      return noiseUnderTxth(codec, 2, ["interleave=0", ...settings].join(" "), 0x400);
    }),
  ];
}
