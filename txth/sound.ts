import { readUpTo } from "../src/core/byte-reader.ts";
import type { Loop } from "../src/core/descriptor.ts";
import { grouped, hex, RomwaveError } from "../src/core/error.ts";
import { inheritExpansion } from "../src/core/expansion.ts";
import { LIMITS } from "../src/core/limits.ts";
import { nearest } from "../src/core/names.ts";
import { findPsxLoop } from "../src/core/psx-scan.ts";
import { type RawAudio, type RawCoding, rawCodec } from "../src/core/raw-audio.ts";
import type { Sound } from "../src/core/sound.ts";
import { decodeName } from "../src/core/text.ts";
import { readChannelSetup } from "./channel-setup.ts";
import { openPart } from "./common-audio.ts";
import type { Evaluation } from "./evaluation.ts";
import { SUBFILE_STEM } from "./lookup.ts";
import { hasCodedLoop, psxDataOf, rawAudioOf, upTo } from "./measure.ts";
import { atLine } from "./text-file.ts";

const MAX_NAME_BYTES = 255;

const EXAMPLES = { codec: "PCM16LE", channels: "2", sample_rate: "44100", num_samples: "data_size" } as const;

/** The sound that a TXTH has described, once all its lines have run. */
export async function soundOf(state: Evaluation): Promise<Sound> {
  const isSubfile = ["subfile_offset", "subfile_size", "subfile_extension"].some((key) => state.given.has(key));
  const sound = isSubfile ? await subfileSound(state) : await rawSound(state);
  const name = (await readName(state)) ?? sound.descriptor.name;
  if (state.subsongs < state.fields.subsong_count) {
    const count = grouped(state.fields.subsong_count);
    state.warn(`the header has room for ${grouped(state.subsongs)} of these ${count} subsongs`, "subsong_count");
  }
  return {
    ...sound,
    descriptor: { ...sound.descriptor, format: "TXTH", name },
    subsongs: state.subsongs || sound.subsongs,
  };
}

async function rawSound(state: Evaluation): Promise<Sound> {
  const { fields } = state;
  for (const key of ["codec", "channels", "sample_rate"] as const) need(state, key);
  const described = rawAudioOf(state);
  const codec = rawCodec(described.codec);
  const hasLength = fields.num_samples !== 0 || !codec.findsLength;
  if (hasLength) need(state, "num_samples");
  checkCount(state, "channels", LIMITS.channels);
  checkCount(state, "sample_rate", LIMITS.sampleRate);
  const { audio } = state.needBody();
  checkStart(state, "start_offset");
  if (hasLength) checkCount(state, "num_samples", LIMITS.samples);

  const raw = withFirstBlock(state, { ...described, interleave: fields.interleave || (codec.usualInterleave ?? 0) });
  return {
    descriptor: {
      format: "TXTH",
      sampleRate: fields.sample_rate,
      channels: fields.channels,
      samples: fields.num_samples,
      loop: await findLoop(state, raw),
      dataSize: fields.data_size,
      ...codingOf(state, raw),
      channelSetup: await readChannelSetup(state, raw.codec),
    },
    sources: [audio],
    trustsLength: true,
    pairing: codec.pairs ? { lengthSlack: 0, loopSlack: 0 } : undefined,
  };
}

function codingOf(state: Evaluation, raw: RawAudio): RawCoding {
  try {
    return rawCodec(raw.codec).coding(raw);
  } catch (error) {
    const place = state.given.get("codec");
    throw place ? atLine(error, place) : error;
  }
}

/** A TXTH counts the skipped bytes as part of the first block; a layout does not. */
function withFirstBlock({ fields }: Evaluation, raw: RawAudio): RawAudio {
  const firstSkip = fields.interleave_first_skip;
  const first = fields.interleave_first || (firstSkip && raw.interleave);
  return first ? { ...raw, firstInterleave: first > firstSkip ? first - firstSkip : first, firstSkip } : raw;
}

function need(state: Evaluation, key: keyof typeof EXAMPLES): void {
  if (state.given.has(key)) return;
  const { rejections } = state;
  // A mistake in an included file is more to the point than a check that failed as it should.
  const mistake = rejections.find(({ code }) => code !== "unrecognised");
  if (mistake) throw mistake;
  if (rejections.length > 0) {
    const reasons = rejections.map(({ message }) => message).join("; ");
    throw state.fault("multi_txth", `no file of multi_txth fits: ${reasons}`, undefined, "unrecognised");
  }
  const stray = state.strays.find(({ text }) => nearest(/^[a-z_ ]*/i.exec(text)?.[0].trim() ?? "", [key]));
  const hint = `${stray ? "write this line as" : "add a line such as"} "${key} = ${EXAMPLES[key]}"`;
  throw new RomwaveError("malformed", `${key} is missing`, { path: state.running[0].path, ...stray, hint });
}

function checkCount(state: Evaluation, key: "channels" | "sample_rate" | "num_samples", limit: number): void {
  const value = state.fields[key];
  const detail = `${key} comes to ${grouped(value)} for ${state.base.name}`;
  if (value > limit) throw state.fault(key, `${detail}, but the limit is ${grouped(limit)}`, undefined, "limit");
  if (value > 0) return;
  const [own, channels] = [state.given.get(key), state.given.get("channels")];
  const isEarly = own && own.path === channels?.path && own.line < channels.line;
  throw state.fault(key, detail, key === "num_samples" && isEarly ? "put this line after channels" : undefined);
}

function checkStart(state: Evaluation, key: "start_offset" | "subfile_offset"): void {
  const { file, audio } = state.needBody();
  if (state.fields[key] < audio.size) return;
  const body = audio === file.source ? file.name : `the chunks of ${file.name}`;
  throw state.fault(key, `${key} is ${hex(state.fields[key])}, but there are ${grouped(audio.size)} bytes in ${body}`);
}

function isLooped({ fields, settings }: Evaluation): boolean {
  return settings.hasLoopFlag
    ? fields.loop_flag !== 0
    : (fields.loop_end_sample | 0) !== -1 && fields.loop_end_sample > 0;
}

async function findLoop(state: Evaluation, raw: RawAudio): Promise<Loop | undefined> {
  const { fields, settings } = state;
  const { audio } = state.needBody();
  if (settings.findsLoop && raw.codec === "PSX") return findPsxLoop(audio, psxDataOf(state, raw.interleave));
  if (settings.findsLoop) state.warn(`loop flags cannot be found in ${raw.codec}`, "loop_flag");
  const loop = givenLoop(state);
  if (!loop || !hasCodedLoop(state)) return loop;
  return rawCodec(raw.codec).findLoop?.(upTo(audio, raw.offset, fields.data_size), loop, fields.loop_adjust);
}

/** The loop points are signed. */
function givenLoop(state: Evaluation): Loop | undefined {
  const { fields, given } = state;
  if (given.has("loop_start_sample") && !given.has("loop_end_sample")) {
    state.warn("there is no loop without loop_end_sample", "loop_start_sample");
    return undefined;
  }
  return isLooped(state) ? { start: fields.loop_start_sample | 0, end: fields.loop_end_sample | 0 } : undefined;
}

async function readName(state: Evaluation): Promise<string | undefined> {
  if (!state.given.has("name_offset")) return undefined;
  const { name_offset, name_size } = state.fields;
  const header = state.needHeader();
  if (name_offset >= header.size) {
    state.warn(`the name at ${hex(name_offset)} is past the end of ${header.name}`, "name_offset");
    return undefined;
  }
  const { bytes } = await readUpTo(header.source, name_offset, Math.min(name_size || Infinity, MAX_NAME_BYTES));
  const end = bytes.findIndex((byte) => byte < 0x20 || byte === 0xff);
  return decodeName(end < 0 ? bytes : bytes.subarray(0, end)) || undefined;
}

/** A whole file of a known format inside the body. The TXTH may still change its rate, length and loop. */
async function subfileSound(state: Evaluation): Promise<Sound> {
  const { fields, settings } = state;
  const inner = await openSubfile(state);
  const samples = fields.num_samples || inner.descriptor.samples;
  const wanted = { start: fields.loop_start_sample | 0, end: fields.loop_end_sample | 0 || samples };
  const fits = wanted.start >= 0 && wanted.start <= wanted.end && wanted.end <= samples;
  if (isLooped(state) && !fits) state.warn("the loop does not fit the subfile, and was ignored", "loop_end_sample");
  const ownLoop = settings.hasLoopFlag && !isLooped(state) ? undefined : inner.descriptor.loop;
  return {
    ...inner,
    descriptor: {
      ...inner.descriptor,
      sampleRate: fields.sample_rate || inner.descriptor.sampleRate,
      samples,
      loop: isLooped(state) && fits ? wanted : ownLoop,
    },
    trustsLength: true,
    pairing: undefined,
  };
}

async function openSubfile(state: Evaluation): Promise<Sound> {
  const { base, fields, given, settings } = state;
  const { audio } = state.needBody();
  checkStart(state, "subfile_offset");
  const offset = fields.subfile_offset;
  const wanted = fields.subfile_size || (given.has("data_size") ? fields.data_size : fields.data_size - offset);
  const bytes = inheritExpansion(upTo(audio, offset, wanted > 0 ? wanted : Infinity), state.needBody().file.source);
  const file = await base.derive(`${SUBFILE_STEM}.${settings.subfileExtension ?? base.extension}`, bytes);
  try {
    // Subsongs that the TXTH counts are subfiles of their own, unless the subfile has as many.
    const first = await openPart(file);
    const isInside = fields.subsong > 1 && (first.subsongs ?? 1) >= fields.subsong;
    return isInside ? await file.openSound(fields.subsong - 1) : first;
  } catch (error) {
    if (!(error instanceof RomwaveError)) throw error;
    const isUnknown = error.code === "unrecognised";
    const detail = `the subfile at ${hex(offset)} of ${state.needBody().file.name}: ${error.detail}`;
    throw state.fault(
      "subfile_offset",
      detail,
      isUnknown ? undefined : error.hint,
      isUnknown ? "unsupported" : error.code,
    );
  }
}
