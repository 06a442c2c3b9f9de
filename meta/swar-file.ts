import { Assembly, areSame, type Contents, checkField, toSource } from "../src/core/assembly.ts";
import { readUpTo } from "../src/core/byte-reader.ts";
import type { ByteSource } from "../src/core/byte-source.ts";
import { type Archive, slotNumber } from "../src/core/container.ts";
import { RomwaveError } from "../src/core/error.ts";
import { indexName } from "../src/core/names.ts";
import { nitroHeader } from "./nitro.ts";
import { readWaves, WAVE_TABLE } from "./swar.ts";
import { WAVE_DATA, WAVE_INFO } from "./swav.ts";

/** A SWAR that can be changed and saved. `new Swar(waves)` builds one from SWAV files. */
export class Swar implements Archive {
  /** Whole SWAV files. Banks refer to them by number, so a slot may be empty. */
  waves: (Contents | undefined)[];
  private original: { source: ByteSource; waves: readonly (ByteSource | undefined)[] } | undefined;

  constructor(waves: readonly (Contents | undefined)[] = []) {
    this.waves = [...waves];
  }

  static async open(contents: Contents): Promise<Swar> {
    const source = toSource(contents);
    const waves: (ByteSource | undefined)[] = [];
    for (const entry of await readWaves(source)) waves.push(await entry?.open());
    const swar = new Swar(waves);
    swar.original = { source, waves };
    return swar;
  }

  get(wave: string | number): ByteSource {
    const found = this.waves[numberOf(wave)];
    if (!found) throw new RomwaveError("missing", `there is no wave ${wave}`);
    return toSource(found);
  }

  set(wave: string | number, contents: Contents): void {
    this.waves[numberOf(wave)] = contents;
  }

  /** The waves after it keep their numbers. */
  remove(wave: string | number): void {
    this.get(wave);
    this.waves[numberOf(wave)] = undefined;
    this.waves.length = this.waves.findLastIndex((slot) => slot !== undefined) + 1;
  }

  async save(): Promise<ByteSource> {
    const waves = Array.from(this.waves, (wave) => wave && toSource(wave));
    const { original } = this;
    if (original && (await areSame(waves, original.waves))) return original.source;
    const body = new Assembly(WAVE_TABLE + waves.length * 4);
    const offsets: number[] = [];
    for (const [index, wave] of waves.entries()) {
      const bare = wave && (wave === original?.waves[index] ? wave.slice(WAVE_INFO) : await bareWave(wave, index));
      offsets.push(bare ? body.add(bare) : 0);
      body.align(4);
    }
    const header = nitroHeader("SWAR", checkField(body.position, 32, "the size"));
    header.at(WAVE_TABLE - 4).u32(waves.length);
    for (const offset of offsets) header.u32(offset);
    return body.finish(header.finish());
  }
}

function numberOf(wave: string | number): number {
  const number = slotNumber(wave);
  if (number !== undefined) return number;
  throw new RomwaveError("option", `a SWAR's waves have numbers and no names, so it cannot hold "${wave}"`, {
    hint: "use a number such as 0003, with no extension",
  });
}

/** A SWAV from its own 12-byte header to the end of the samples that the header counts. */
async function bareWave(wave: ByteSource, index: number): Promise<ByteSource> {
  const head = await readUpTo(wave, 0, WAVE_DATA);
  if (!head.has(0, "SWAV") || head.length < WAVE_DATA) {
    const hint = "romwave encode makes one";
    throw new RomwaveError("option", `wave ${indexName(index)} is not a SWAV`, { hint });
  }
  const end = WAVE_DATA + (head.u16(WAVE_INFO + 0x06) + head.u32(WAVE_INFO + 0x08)) * 4;
  // The last word may be short of its padding.
  if (end - wave.size >= 4) throw new RomwaveError("truncated", `wave ${indexName(index)} ends before its samples do`);
  return wave.slice(WAVE_INFO, Math.min(end, wave.size) - WAVE_INFO);
}
