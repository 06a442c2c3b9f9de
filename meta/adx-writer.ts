import { alignUp, ByteWriter } from "../src/core/byte-writer.ts";
import { RomwaveError } from "../src/core/error.ts";
import { choose, type Writer, type WriterInput, type WriterOptions } from "../src/core/writer.ts";
import { ADX_CODINGS, adxLoopOffset, COPYRIGHT, LOOP_BYTES } from "./adx.ts";
import { adxKey, adxKeyText, isKeyCode } from "./cri-keys.ts";
import { CRI_LIMITS, noKeyToMatch, SECTOR_BYTES } from "./cri-writing.ts";

const USUAL_FRAME_BYTES = 18;
const CUTOFF_HZ = 500;
const END_MARK = 0x8001;

export const adxWriter: Writer = {
  name: "ADX",
  options: ["version", "adxType", "frameSize", "filter", "key"],
  limits(options, channels) {
    // CRI's encoder starts a mono loop at an even frame.
    const frames = channels === 1 ? 2 : 1;
    return { ...CRI_LIMITS, loopAlignment: (settingsOf(options).frameBytes - 2) * 2 * frames };
  },
  write,
  match({ codecOptions }) {
    const { coding, frameBytes, version, encryption, key } = codecOptions as Settings;
    const plain = { adxType: coding, frameSize: frameBytes, version: version === 3 ? "3" : "4" };
    // A key that was found has its subkey mixed in, which one that is given again would not.
    return encryption ? { ...plain, key: key ? adxKeyText(key, encryption) : noKeyToMatch("ADX") } : plain;
  },
};

type Settings = {
  readonly coding: NonNullable<WriterOptions["adxType"]>;
  readonly frameBytes: number;
  readonly cutoff: number;
  readonly version: number;
  readonly encryption: number;
  readonly key: number[] | undefined;
  readonly filter: number | undefined;
};

function settingsOf({ adxType, frameSize = USUAL_FRAME_BYTES, filter, key, ...options }: WriterOptions): Settings {
  const refuse = (detail: string): never => {
    throw new RomwaveError("option", detail);
  };
  const version = Number(choose("the ADX version", options.version, ["4", "3"]));
  const coding = choose("the ADX type", adxType ?? (filter === undefined ? undefined : "fixed"), [
    "linear",
    "fixed",
    "exponential",
  ]);
  if (!Number.isInteger(frameSize) || frameSize < 3 || frameSize > 255)
    refuse(`an ADX frame has 3 to 255 bytes, not ${frameSize}`);
  if (filter !== undefined && coding !== "fixed")
    refuse(`only the fixed ADX type has a choice of filter, not the ${coding}`);
  if (key !== undefined && (version !== 4 || coding !== "linear"))
    refuse("only a linear ADX of version 4 can be encrypted");
  if (key === "") refuse("the key is empty");
  // A number is a key code, for type 9. Anything else is for type 8.
  const encryption = key === undefined ? 0 : isKeyCode(key) ? 9 : 8;
  return {
    coding,
    frameBytes: frameSize,
    cutoff: coding === "fixed" ? 0 : CUTOFF_HZ,
    version,
    encryption,
    key: encryption ? adxKey({ text: key }, encryption) : undefined,
    filter: filter === undefined ? undefined : choose("the ADX filter", filter, [0, 1, 2, 3]),
  };
}

async function write(input: WriterInput, options: WriterOptions): Promise<Uint8Array> {
  const settings = settingsOf(options);
  const { coding, frameBytes, cutoff, version, encryption } = settings;
  if (frameBytes !== USUAL_FRAME_BYTES)
    input.warn(`most players, vgmstream too, take only ADX frames of ${USUAL_FRAME_BYTES} bytes`);
  const { planes, channelSetup = [] } = await input.encode("adx", settings);
  const { sampleRate, samples, loop } = input;
  const channels = input.pcm.length;
  const bytesFor = (count: number): number => Math.ceil(count / ((frameBytes - 2) * 2)) * frameBytes * channels;
  const loopAt = adxLoopOffset(version, channels);
  const least = alignUp(loopAt + (loop ? LOOP_BYTES : 0) + COPYRIGHT.length, 4);
  const start = loop ? alignUp(least + bytesFor(loop.start), SECTOR_BYTES) - bytesFor(loop.start) : least;

  const file = new ByteWriter("big").u16(0x8000, start - 4);
  const type = Number(Object.entries(ADX_CODINGS).find(([, name]) => name === coding)?.[0]);
  file.u8(type, frameBytes, 4, channels).u32(sampleRate, samples).u16(cutoff).u8(version, encryption);
  if (version === 4) file.u32(0).u16(...channelSetup.flatMap(({ history = [0, 0] }) => history));
  // No samples were put before the audio; then two flags, and each end as a sample and as an offset.
  if (loop)
    file
      .at(loopAt)
      .u16(0, 1)
      .u32(1, loop.start, start + bytesFor(loop.start), loop.end, start + bytesFor(loop.end));
  file
    .at(start - COPYRIGHT.length)
    .ascii(COPYRIGHT)
    .bytes(planes[0]);
  const end = alignUp(file.length + Math.max(frameBytes, 4), loop ? SECTOR_BYTES : 1);
  return file
    .u16(END_MARK, end - file.length - 4)
    .at(end)
    .finish();
}
