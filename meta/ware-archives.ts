// The archives of the Wii, 3DS, Wii U and Switch sound libraries. Only their waves and streams are shown.
import type { Container } from "../src/core/container.ts";
import { hasOrderMark, wareSignature } from "./nintendo-ware.ts";

const wii = (): Promise<typeof import("./brsar.ts")> => import("./brsar.ts");
const later = (): Promise<typeof import("./bxsar.ts")> => import("./bxsar.ts");

export const WARE_ARCHIVES: readonly Container[] = [
  /* @__PURE__ */ archive("RSAR", "Wii sound archive", async (file) => (await wii()).openSoundArchive(file)),
  /* @__PURE__ */ archive("RWAR", "Wii wave archive", async (file) => (await wii()).openWaveArchive(file)),
  /* @__PURE__ */ looseSet("RWSD", "set of Wii wave sounds"),
  /* @__PURE__ */ looseSet("RBNK", "Wii instrument bank"),
  .../* @__PURE__ */ laterArchives("C", "3DS"),
  .../* @__PURE__ */ laterArchives("F", "Wii U or Switch"),
];

function archive(magic: string, description: string, open: Container["open"]): Container {
  return {
    name: `B${magic}`,
    description,
    extensions: [`b${magic.toLowerCase()}`, magic.toLowerCase()],
    detect: ({ head }) => head.has(0, magic) && hasOrderMark(head),
    signature: wareSignature(magic, magic.startsWith("R") ? 0x08 : 0x0c),
    open,
    noAudioHint: "romwave plays only the waves and streams that lie within it, and not its sequences",
  };
}

/** Its size leaves out its waves, so a scan cannot cut it out. */
function looseSet(magic: string, description: string): Container {
  const { signature: _, ...container } = archive(magic, description, async (file) => (await wii()).openLooseSet(file));
  return container;
}

function laterArchives(letter: string, machine: string): Container[] {
  return [
    archive(`${letter}SAR`, `${machine} sound archive`, async (file) => (await later()).openSoundArchive(file)),
    archive(`${letter}WAR`, `${machine} wave archive`, async (file) => (await later()).openWaveArchive(file)),
    archive(`${letter}GRP`, `${machine} sound group`, async (file) => (await later()).openGroup(file)),
  ];
}
