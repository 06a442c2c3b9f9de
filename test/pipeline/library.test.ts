import { afterEach, describe, expect, test, vi } from "vitest";
import { dspCodec } from "../../codecs/dsp.ts";
import { brstm } from "../../meta/brstm.ts";
import { BaseSource } from "../../src/core/byte-source.ts";
import { open, openWith, toWav } from "../../src/index.ts";
import { collect, readWav } from "../support/audio.ts";
import { brstmFile, dspAudio, pcmAudio } from "../support/files.ts";

const audio = dspAudio(2, 3000);
const bytes = brstmFile(audio);

class WatchedSource extends BaseSource {
  fetched = 0;
  releases = 0;
  isBroken = false;

  constructor(contents) {
    super(contents.length);
    this.contents = contents;
  }

  fetch(offset, length) {
    if (this.isBroken) throw new Error("unplugged");
    this.fetched += length;
    return this.contents.subarray(offset, offset + length);
  }

  release() {
    this.releases++;
  }
}

afterEach(() => vi.unstubAllGlobals());

test.each([
  ["bytes", bytes],
  ["a Buffer", Buffer.from(bytes)],
  ["an ArrayBuffer", bytes.slice().buffer],
  ["a Blob", new Blob([bytes])],
  ["a File", new File([bytes], "a.brstm")],
  ["a source of the caller's", new WatchedSource(bytes)],
])("opens %s", async (_, input) => {
  expect(await collect((await (await open(input)).track()).stream())).toEqual(audio.pcm);
});

describe.each(["the runtime's streams", "the polyfill"])("on %s", (streams) => {
  const Native = ReadableStream;
  const start = async (input, options) => {
    if (streams === "the polyfill") vi.stubGlobal("ReadableStream", undefined);
    return (await (await open(input)).track()).stream(options);
  };

  test("a track becomes a WAV", async () => {
    const stream = await start(bytes);
    expect(stream instanceof Native).toBe(streams !== "the polyfill");
    expect(readWav(await collect(toWav(stream)))).toMatchObject({ channels: 2, sampleRate: 32000, pcm: audio.pcm });
  });

  test("nothing is decoded ahead of the reader, and cancelling lets go of the file", async () => {
    const long = brstmFile(
      { ...pcmAudio(1, 10, 8), samples: 8e6, channels: [{ bytes: new Uint8Array(8e6) }] },
      { block: 0x8000 },
    );
    const source = new WatchedSource(long);
    const reader = toWav(await start(source, { chunkSamples: 1000 })).getReader();
    await reader.read();
    await reader.read();
    await new Promise((done) => setTimeout(done, 20));
    expect(source.fetched).toBeLessThan(long.length / 8);
    const before = source.releases;
    await reader.cancel();
    expect(source.releases).toBe(before + 1);
  });

  test("a failed read errors the stream, and lets go of the file", async () => {
    const source = new WatchedSource(bytes);
    const stream = await start(source);
    source.isBroken = true;
    const before = source.releases;
    await expect(collect(stream)).rejects.toThrow("unplugged");
    expect(source.releases).toBeGreaterThan(before);
  });
});

test("a stream can be iterated where the runtime's cannot", async () => {
  const Native = ReadableStream;
  const iterate = Object.getOwnPropertyDescriptor(Native.prototype, Symbol.asyncIterator);
  delete Native.prototype[Symbol.asyncIterator];
  try {
    expect(await collect((await (await open(bytes)).track()).stream())).toEqual(audio.pcm);
  } finally {
    Object.defineProperty(Native.prototype, Symbol.asyncIterator, iterate);
  }
});

test("openWith knows only what it is given", async () => {
  const track = await (await openWith(bytes, { formats: [brstm], codecs: [dspCodec] })).track();
  expect(await collect(track.stream())).toEqual(audio.pcm);
  await expect((await openWith(bytes, { formats: [brstm] })).track()).rejects.toMatchObject({ code: "unsupported" });
});

test("a format and a codec of the caller's get looping and validation for nothing", async () => {
  const delta = {
    name: "delta8",
    description: "8-bit differences",
    framing: () => ({ frameBytes: 1, frameSamples: 1 }),
    createDecoder() {
      let level = 0;
      return {
        decode([plane], _, out) {
          for (let n = 0; n < out.length; n++) out[n] = level += plane[n];
        },
        save: () => level,
        restore: (saved) => {
          level = saved;
        },
      };
    },
  };
  const toy = {
    name: "TOY",
    description: "A toy",
    extensions: ["toy"],
    detect: ({ head }) => head.has(0, "TOY"),
    parse: async ({ head }) => ({
      descriptor: {
        format: "TOY",
        sampleRate: 8000,
        channels: 1,
        samples: head.u8(3),
        loop: { start: 1, end: 3 },
        codec: "delta8",
        layout: { kind: "flat", offset: 4 },
      },
    }),
  };
  const trackOf = async (count) =>
    (await open(Buffer.from(`TOY${count}\x01\x02\x03`, "latin1"), { formats: [toy], codecs: [delta] })).track();
  expect([...(await collect((await trackOf("\x03")).stream({ fadeSeconds: 0 })))]).toEqual([1, 3, 6, 3, 6]);
  await expect(trackOf("\xff")).rejects.toMatchObject({ code: "truncated" });
});
