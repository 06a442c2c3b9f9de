import { mpegFrames, noiseUnderTxth } from "../codecs/raw-cases.ts";
import { noise } from "../support/audio.ts";
import { chunk, extensibleChunk, formatChunk, longs, riff, samplerChunk, words } from "../support/riff.ts";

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
    ...["HEVAG", "XA", "EAXA", "OKI4S"].map((codec) => noiseUnderTxth(codec, 2, "", 0x400)),
  ];
}
