import { encode } from "../../src/encode/index.ts";
import { noise } from "../support/audio.ts";
import { acbFile, adxFile, adxFrames, awbFile, randomHca } from "../support/cri.ts";

export default async function specimens() {
  const pcm = Int16Array.from(noise(3000), (byte) => byte * 50);
  const audio = { sampleRate: 22050, channels: 2, pcm };
  const loop = { start: 64, end: 1400 };
  const adx = adxFile(adxFrames(4));
  const hca = await encode(audio, { format: "hca", quality: "lowest" });
  const tables = {
    WaveformTable: [0, 1].map((Streaming) => ({ MemoryAwbId: 0, StreamAwbId: 0, Streaming })),
    SynthTable: [{ ReferenceItems: Uint8Array.of(0, 1, 0, 0, 0, 1, 0, 1) }],
    SequenceTable: [{ NumTracks: 1, TrackIndex: Uint8Array.of(0, 0) }],
    TrackTable: [{ EventIndex: 0 }],
    TrackEventTable: [{ Command: Uint8Array.of(0x07, 0xd0, 4, 0, 2, 0, 0) }],
  };
  const acb = acbFile({ cue: [3, 0] }, tables, awbFile([adx]));
  return [
    { "a.adx": adxFile(adxFrames(12), { channels: 2, loop: { start: 32, end: 150 } }) },
    { "a.adx": adxFile(adxFrames(6), { version: 3, coding: 2 }) },
    { "a.adx": await encode(audio, { format: "adx", key: "words" }), ".adxkey": "words" },
    { "a.hca": await encode(audio, { format: "hca", quality: "low", key: "12345", loop }), ".hcakey": "12345" },
    { "a.hca": randomHca({ version: 0x101, frames: 1 }) },
    { "a.hca": randomHca({ version: 0x300, frames: 1, resolutions: [0, 15], bands: [64, 32, 0, 8] }) },
    { "a.awb": awbFile([hca, adx]), "a.acb": acb },
    { "a.acb": acb, "a.awb": awbFile([hca]) },
  ];
}
