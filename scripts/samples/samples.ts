import { ByteWriter } from "../../src/core/byte-writer.ts";
import { DsRom, toBytes } from "../../src/rom-api.ts";
import { chime, jingle, waltz } from "./clips.ts";
import { encoded } from "./encoded.ts";
import { ROM_FILES } from "./rom-files.ts";
import { toPcm } from "./synthesis.ts";

/** The files of samples/, by their names. */
export const SAMPLES: Readonly<Record<string, () => Uint8Array | Promise<Uint8Array>>> = {
  "demo.nds": rom,
  "waltz.brstm": () => encoded(waltz(), 0.7, "brstm"),
  "chime.dsp": () => encoded(chime(), 0.7, "dsp"),
  "mystery.bin": mystery,
};

async function rom(): Promise<Uint8Array> {
  const demo = await DsRom.create();
  demo.title = "ROMWAVE DEMO";
  for (const [path, make] of Object.entries(ROM_FILES)) demo.set(path, await make());
  return toBytes(await demo.save());
}

/** A format that nothing knows, to try TXTH on: a 0x40-byte header, then 16-bit stereo in blocks of 0x800 bytes. */
function mystery(): Uint8Array {
  const blockSamples = 0x400;
  const clip = jingle(18 * blockSamples);
  const pcm = toPcm(clip, 0.7);
  const writer = new ByteWriter().ascii("MYST").u32(clip.sampleRate, 2, pcm.byteLength).at(0x40);
  for (let start = 0; start < pcm.length; start += 2 * blockSamples) {
    for (const channel of [0, 1]) for (let i = 0; i < blockSamples; i++) writer.u16(pcm[start + 2 * i + channel]);
  }
  return writer.finish();
}
