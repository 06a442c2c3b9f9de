import { type ByteReader, readUpTo } from "../src/core/byte-reader.ts";
import { alignUp } from "../src/core/byte-writer.ts";
import type { Loop } from "../src/core/descriptor.ts";
import { grouped, RomwaveError } from "../src/core/error.ts";
import type { Format } from "../src/core/format.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { findPsxLoop, type PsxData, scanPsxFrames } from "../src/core/psx-scan.ts";
import type { Sound } from "../src/core/sound.ts";

const MAGICS = ["VAGp", "VAGi", "pGAV", "VAG1", "VAG2", "AAAp"];
const HEADER_BYTES = 0x30;
const FRAME_BYTES = 16;
const FRAME_SAMPLES = 28;
/** The version that Sony's encoder for the PC writes. */
const USUAL_VERSION = 0x20;
const HEVAG_VERSIONS = [0x00020001, 0x00030000];
/** More than this after the audio is no padding. */
const MAX_PADDING_BYTES = 0x200000;

/** VAG: what Sony's encoders write. The header knows one channel, so each studio found its own way to have two. */
export const vag: Format = {
  name: "VAG",
  description: "Sony VAG header",
  extensions: ["vag", "vas", "vig", "swag", "xa2", "msv", "l", "r"],
  detect: ({ head }) => MAGICS.some((magic) => head.has(0, magic)),
  signature: { magic: "VAGp", size: sizeOf },
  parse,
};

/** How a variant departs from a plain mono file with no loop. */
interface Variant {
  /** The byte order of the size and the rate. */
  readonly order?: "little";
  readonly offset?: number;
  readonly channels?: number;
  readonly interleave?: number;
  /** Bytes of one channel, where the size field is not that. */
  readonly channelBytes?: number;
  /** Each channel's first block starts with a copy of the header. */
  readonly repeatsHeader?: boolean;
  readonly endsShort?: boolean;
  /** "flags" when the frames mark it. */
  readonly loop?: Loop | "flags" | undefined;
  readonly nameBytes?: number;
  /** Only such a file may be one side of a pair, or loop as a whole. */
  readonly isPlain?: boolean;
}

function sizeOf(head: ByteReader): number | undefined {
  if (head.length < HEADER_BYTES) return undefined;
  const header = head.inOrder("big");
  const [version, size, rate] = [header.u32(0x04), header.u32(0x0c), header.u32(0x10)];
  const isKnown = version <= USUAL_VERSION || HEVAG_VERSIONS.includes(version);
  return isKnown && size > 0 && size % FRAME_BYTES === 0 && rate >= 1000 && rate <= 192000
    ? HEADER_BYTES + size
    : undefined;
}

async function parse(file: InputFile): Promise<Sound> {
  const refused = unsupportedVariant(file);
  if (refused) {
    const hint = "a TXTH can describe it: try romwave txth guess";
    throw new RomwaveError("unsupported", `this is the VAG of ${refused}, which romwave does not read`, { hint });
  }
  const variant = await findVariant(file);
  const header = file.head.inOrder(variant.order ?? "big");
  const { offset = HEADER_BYTES, channels = 1, interleave = 0 } = variant;
  const channelBytes = Math.floor(variant.channelBytes ?? header.u32(0x0c));
  const data = { offset, size: channelBytes * channels, channels, interleave };
  const extra = file.size - offset - data.size;
  if (extra > MAX_PADDING_BYTES) file.warn(`${grouped(extra)} bytes follow the audio: is this an archive of several?`);

  const sampleRate = header.u32(0x10);
  const samples = Math.floor(channelBytes / FRAME_BYTES) * FRAME_SAMPLES;
  const version = file.head.inOrder("big").u32(0x04);
  const isHevag = HEVAG_VERSIONS.includes(version);
  let loop = variant.loop === "flags" ? await findPsxLoop(file.source, data) : variant.loop;
  if (variant.isPlain && version === USUAL_VERSION && samples > 20 * sampleRate)
    loop ??= await findWholeLoop(file, data);
  const first = variant.repeatsHeader && { firstInterleave: interleave - HEADER_BYTES, firstSkip: HEADER_BYTES };
  const lastInterleave = variant.endsShort ? channelBytes % interleave : undefined;
  return {
    descriptor: {
      format: "VAG",
      sampleRate,
      channels,
      samples,
      loop,
      name: header.name(0x20, variant.nameBytes ?? 0x10) || undefined,
      codec: isHevag ? "hevag" : "psx",
      layout:
        channels === 1
          ? { kind: "flat", offset }
          : { kind: "interleaved", offset: first ? 0 : offset, interleave, lastInterleave, ...first },
      carriesHistory: !isHevag,
    },
    // Many tools count the header in the size.
    trustsLength: data.size <= file.size,
    pairing: variant.isPlain ? { lengthSlack: 0, loopSlack: 0 } : undefined,
  };
}

function unsupportedVariant({ head, extension, size }: InputFile): string | undefined {
  if (head.has(0, "AAAp")) return "Acclaim Austin (AAAp)";
  if (!head.has(0, "VAGp")) return undefined;
  if (extension === "swag") return "Frantix (.swag)";
  const header = head.inOrder("big");
  const [version, reserved] = [header.u32(0x04), header.u32(0x08)];
  if (version === 2 && header.has(0x24, "VAGx")) return "Need for Speed: Hot Pursuit 2 (VAGx)";
  if (version !== USUAL_VERSION) return undefined;
  if (reserved === 1 && header.u32(0x0c) === size - 0x800) return "Garfield: Saving Arlene";
  return reserved === 0x01010101 ? "Eko Software" : undefined;
}

function findVariant(file: InputFile): Variant | Promise<Variant> {
  const header = file.head.inOrder("big");
  switch (header.ascii(0, 4)) {
    case "VAGi":
      return { offset: 0x800, channels: 2, interleave: file.head.u32(0x08) };
    case "pGAV":
      return swappedVariant(file);
    // Metal Gear Solid 3 has these two, with 0x10 more bytes of header.
    case "VAG2":
      return { offset: 0x40, channels: 2, interleave: 0x800 };
    case "VAG1": {
      const [channels, size] = [header.u8(0x1e) || 1, header.u32(0x0c)];
      return {
        offset: 0x40,
        channels,
        interleave: 0x10,
        channelBytes: size === file.size - 0x40 ? size / channels : size,
      };
    }
    default:
      return usualVariant(file, header);
  }
}

async function swappedVariant(file: InputFile): Promise<Variant> {
  const size = file.head.u32(0x0c);
  const stereo = { order: "little", channels: 2, channelBytes: size / 2 } as const;
  if (file.head.u32(0x04) === USUAL_VERSION && HEADER_BYTES + size === file.size) {
    // Army Men RTS: only its blank first frame shows a second channel.
    if (await hasAt(file, 0x8030, "\0\0\0\0")) return { ...stereo, interleave: 0x8000, endsShort: true };
    return { order: "little" };
  }
  // Jak II and Jak 3, then Jak X.
  for (const interleave of [0x2000, 0x1000]) {
    if (await hasAt(file, interleave, "pGAV")) return { ...stereo, interleave, repeatsHeader: true };
  }
  return { order: "little" };
}

async function usualVariant(file: InputFile, header: ByteReader): Promise<Variant> {
  const [version, size] = [header.u32(0x04), header.u32(0x0c)];
  const isUsual = version === USUAL_VERSION;
  // MX vs. ATV Untamed.
  if (file.extension === "vig") return { offset: 0x7e0, channels: 2, interleave: 0x10 };
  // The Simpsons Wrestling, Shikigami no Shiro (which alone loops) and ModernGroove.
  for (const interleave of isUsual ? [0x6000, 0x1000, 0x800] : [0x6000, 0x1000]) {
    if (!(await hasAt(file, interleave, "VAGp"))) continue;
    return { channels: 2, interleave, repeatsHeader: true, loop: interleave === 0x1000 ? "flags" : undefined };
  }
  // Killzone, then Edge of Reality's games, whose names may run on into the blank first frame.
  if (version === 0x40000000) return { order: "little", offset: 0x40 };
  if (version === 0x02000000) {
    return {
      order: "little",
      offset: 0x40,
      loop: "flags",
      nameBytes: /[ -~]/.test(header.ascii(0x30, 1)) ? 0x20 : 0x10,
    };
  }
  const interleaved = (channels: number): Variant => ({ channels, interleave: 0x10, channelBytes: size / channels });
  if (HEVAG_VERSIONS.includes(version)) {
    // Ukiyo no Roushi has loop points around where the others count their channels.
    const hasCount = header.has(0x18, "\0\0\0\0\0\0") && header.u8(0x1e) < 16 && header.u8(0x1f) === 0;
    return { ...interleaved((hasCount && header.u8(0x1e)) || 1), loop: "flags" };
  }
  if (version === 4 && size === file.size - 0x60 && header.u8(0x1e) !== 0) {
    // Kingdom Hearts II.
    const loop = { start: header.i32(0x14), end: header.i32(0x18) };
    return { ...interleaved(header.u8(0x1e)), offset: 0x60, loop: loop.end > 0 ? loop : undefined };
  }
  // The Simpsons Skateboarding.
  if (isUsual && header.has(0x30, "STEREOVAG2K\0")) return { offset: 0x800, channels: 2, interleave: 0x800 };
  // THQ Australia's games.
  if (isUsual && size === file.size + 0x10) return { channelBytes: size - 0x40, loop: "flags" };
  // NBA 06 has two whole files end to end.
  const isDouble = [1, 0x400, 0x800].some((unit) => alignUp(HEADER_BYTES + size, unit) * 2 === file.size);
  if (isUsual && isDouble && header.has(0x20, "KAudioDL"))
    return { channels: 2, interleave: file.size / 2, loop: "flags" };
  return { loop: "flags", isPlain: true };
}

async function hasAt({ source }: InputFile, offset: number, magic: string): Promise<boolean> {
  return offset < source.size && (await readUpTo(source, offset, magic.length)).has(0, magic);
}

/**
 * The music of Ratchet & Clank and Ecco the Dolphin repeats with no loop flags. Its sign is that the empty frame
 * after the last still has that frame's filter, where a sound that dies away has one of silence.
 */
async function findWholeLoop({ source }: InputFile, data: PsxData): Promise<Loop | undefined> {
  const silentFilters = [0x00, 0x0c, 0x1c, 0x3c];
  let end = 0;
  let repeats = false;
  await scanPsxFrames(source, { ...data, size: data.size + FRAME_BYTES }, 1, (bytes, at) => {
    end += FRAME_SAMPLES;
    if ((bytes[at + 1] & 0xf) !== 1 || silentFilters.includes(bytes[at])) return true;
    const next = bytes.subarray(at + FRAME_BYTES, at + 2 * FRAME_BYTES);
    repeats = next[0] === bytes[at] && next[1] === 7 && next.subarray(2).every((byte) => byte === 0);
    return !repeats;
  });
  // The first frame is blank.
  return repeats ? { start: FRAME_SAMPLES, end } : undefined;
}
