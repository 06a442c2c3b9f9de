import type { StreamDescriptor } from "../core/descriptor.ts";
import { RomwaveError } from "../core/error.ts";
import type { InputFile } from "../core/input-file.ts";
import { stemOf } from "../core/names.ts";
import type { Sound } from "../core/sound.ts";

/** How the names of a left and a right file end: before the extension, or with it where there is a dot. */
const SUFFIXES: readonly (readonly [string, string])[] = [
  ["L", "R"],
  ["l", "r"],
  ["left", "right"],
  ["Left", "Right"],
  [".V0", ".V1"],
  [".L", ".R"],
  ["_0.dsp", "_1.dsp"],
  [".adpcm", "_NxEncoderOut_.adpcm"],
  [".adpcm", "_2.adpcm"],
];

interface Partner {
  readonly name: string;
  readonly isLeft: boolean;
}

function partnerNames(name: string): Partner[] {
  const partners: Partner[] = [];
  const bare = stemOf(name);
  for (const pair of SUFFIXES) {
    const stem = pair[0].includes(".") ? name : bare;
    for (let side = 0; side < 2; side++) {
      if (!stem.endsWith(pair[side])) continue;
      const other = stem.slice(0, -pair[side].length) + pair[1 - side];
      partners.push({ name: other + name.slice(stem.length), isLeft: side === 1 });
    }
  }
  return partners;
}

/** Joins a mono sound to its other channel, where a file of the matching name has one. */
export async function pair(
  sound: Sound,
  file: InputFile,
  parse: (partner: InputFile) => Promise<Sound | undefined>,
): Promise<Sound> {
  const offset = monoOffset(sound.descriptor);
  if (!sound.pairing || offset === undefined) return sound;
  for (const { name, isLeft } of partnerNames(file.name)) {
    const partner = await file.sibling(name).catch(ignoreBadFile);
    if (!partner) continue;
    const other = await parse(partner).catch(ignoreBadFile);
    partner.source.release();
    const otherOffset = other && monoOffset(other.descriptor);
    if (!other || otherOffset === undefined || !agree(sound.descriptor, other.descriptor, sound.pairing)) continue;
    const [left, right] = isLeft ? [other, sound] : [sound, other];
    const offsets = isLeft ? [otherOffset, offset] : [offset, otherOffset];
    const setups = [left, right].flatMap(({ descriptor }) => descriptor.channelSetup ?? []);
    return {
      trustsLength: sound.trustsLength,
      subsongs: sound.subsongs,
      sameAs: isLeft ? partner.path : undefined,
      sources: [left, right].flatMap(({ sources = [] }) => sources.slice(0, 1)),
      descriptor: {
        ...sound.descriptor,
        channels: 2,
        channelSetup: setups.length > 0 ? setups : undefined,
        dataSize: (left.descriptor.dataSize ?? 0) + (right.descriptor.dataSize ?? 0),
        layout: { kind: "planar", planes: offsets.map((at, source) => ({ offset: at, source })) },
      },
    };
  }
  return sound;
}

function ignoreBadFile(error: unknown): undefined {
  if (!(error instanceof RomwaveError)) throw error;
}

function monoOffset({ channels, layout }: StreamDescriptor): number | undefined {
  if (channels !== 1) return undefined;
  if (layout.kind === "interleaved") return layout.offset + (layout.firstSkip ?? 0);
  return layout.kind === "flat" ? layout.offset : undefined;
}

function agree(
  a: StreamDescriptor,
  b: StreamDescriptor,
  { lengthSlack, loopSlack }: NonNullable<Sound["pairing"]>,
): boolean {
  const loopsAgree =
    a.loop && b.loop
      ? Math.abs(a.loop.start - b.loop.start) <= loopSlack && Math.abs(a.loop.end - b.loop.end) <= loopSlack
      : a.loop === b.loop;
  return (
    a.codec === b.codec && a.sampleRate === b.sampleRate && Math.abs(a.samples - b.samples) <= lengthSlack && loopsAgree
  );
}
