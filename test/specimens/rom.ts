import { zipSync } from "fflate";
import { compressBlz, compressLz10, compressLz11, compressYaz0 } from "../../src/rom-api.ts";
import { chime, dsRomFile, gbaFile, join, narcFile, nroFile, text, u8File } from "../rom/images.ts";
import { noise } from "../support/audio.ts";
import { smallSdat } from "../support/files.ts";

export default function specimens() {
  const tree = { "a.swav": chime(), sub: { "b.txt": text("b".repeat(300)) } };
  const overlay = join(new Uint8Array(64), chime());
  const overlays = [{ bytes: compressBlz(overlay), size: overlay.length }];
  return [
    { "a.nds": dsRomFile(tree, { arm9: noise(0x40), overlays, alignment: 4, start: 0x200 }) },
    { "a.narc": narcFile(tree) },
    { "a.narc": narcFile([chime(), text("b")], { start: "\xff\xfe\x01\0" }) },
    { "a.lz": compressLz10(narcFile(tree)) },
    { "a.bin": compressLz11(narcFile(tree)) },
    { "a.szs": compressYaz0(u8File(tree)) },
    { "a.blz": compressBlz(narcFile(tree)) },
    { "a.arc": u8File({ ".": tree }) },
    { "a.nro": nroFile() },
    { "a.gba": gbaFile({ 256: chime() }, { size: 0x200, free: 0x180 }) },
    { "a.zip": zipSync({ "a/a.swav": [chime(200), { mtime: 1e12 }], "b.swav": [chime(), { level: 0, mtime: 1e12 }] }) },
    { "pack.bin": join(noise(9), smallSdat().bytes, chime()) },
  ];
}
