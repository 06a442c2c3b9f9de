import { describe, expect, test } from "vitest";
import { openAmong } from "../support/audio.ts";
import { byTxth, counting, failure, hear, joined, longs, MONO, WHOLE, words } from "./support.ts";

const STEREO = `${MONO}channels = 2\n`;

describe("the data", () => {
  test.each([
    ["", [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]],
    ["start_offset = 4\npadding_size = 8", [2, 3, 4, 5]],
    ["data_size = 8\nstart_offset = 4\npadding_size = 4", [2, 3, 4, 5]],
    ["interleave = half_size", [0, 5, 1, 6, 2, 7, 3, 8, 4, 9]],
    ["interleave = 4\ninterleave_last = auto", [0, 2, 1, 3, 4, 6, 5, 7, 8, 9]],
    ["interleave = 2\ninterleave_first = 6", [0, 3, 1, 4, 2, 5, 6, 7, 8, 9]],
    ["interleave = 2\ninterleave_first = 6\ninterleave_first_skip = 2", [1, 4, 2, 5, 6, 7, 8, 9]],
  ])("is laid out by %j", async (lines, pcm) => {
    expect(await byTxth(STEREO + lines + WHOLE, words(counting(10)))).toMatchObject({ pcm, warnings: [] });
  });

  test("may be shorter than a count that the TXTH gives", async () => {
    const { pcm, warnings } = await byTxth(`${MONO}num_samples = 4`, words(7, 8));
    expect(pcm).toEqual([7, 8, -1, -1]);
    expect(warnings).toEqual([expect.stringContaining("padded")]);
  });

  test("has its padding and its loop found from PSX frames", async () => {
    const frame = (flag) => Uint8Array.of(0x04, flag, ...Array(14).fill(0x11));
    const bytes = joined(frame(0), frame(6), frame(2), frame(3), frame(7), new Uint8Array(32));
    const text = (padding) => `${MONO}codec = PSX\npadding_size = ${padding}\nloop_flag = auto${WHOLE}`;
    expect((await byTxth(text("auto"), bytes)).descriptor).toMatchObject({
      samples: 140,
      loop: { start: 28, end: 112 },
    });
    expect((await byTxth(text("auto-empty"), bytes)).descriptor.samples).toBe(112);
  });
});

describe("a loop", () => {
  const loopOf = async (lines) => (await byTxth(`${STEREO}interleave = 8${WHOLE}${lines}`)).descriptor.loop;

  test.each([
    ["loop_start = 2\nloop_end = data_size", 2, 32],
    ["sample_type = bytes\nloop_start = 8\nloop_end = 40", 2, 10],
    ["sample_type = blocks\nloop_start = 1\nloop_end = 3", 4, 12],
    ["loop_start_bytes = 8\nloop_end_bytes = 40", 2, 10],
    ["loop_adjust = 3\nloop_start = 2\nloop_end = 9", 5, 12],
  ])("is set by %j", async (lines, start, end) => {
    expect(await loopOf(lines)).toEqual({ start, end });
  });

  test.each([
    ["default", [false, true, true, false, false]],
    ["negative", [false, true, true, true, true]],
    ["positive", [true, true, false, false, false]],
    ["inverted", [true, false, false, false, false]],
  ])("is turned on by its flag when the behaviour is %s", async (behavior, expected) => {
    const flags = [0, 1, 0xff, 0xffff, 0xffffffff];
    const loops = flags.map((flag) => loopOf(`loop_end = 9\nloop_behavior = ${behavior}\nloop_flag = ${flag}`));
    expect((await Promise.all(loops)).map(Boolean)).toEqual(expected);
  });
});

describe("ADPCM setup", () => {
  const DSP = `${STEREO}codec = DSP\nstart_offset = 0x60\ncoef_spacing = 0x20${WHOLE}`;
  const setupOf = async (lines) => (await byTxth(DSP + lines)).descriptor.channelSetup;

  test("has coefficients and history for each channel", async () => {
    expect(await setupOf("coef_offset = 2\nhist_offset = 0x50\nhist_spacing = 4\nhist_endianness = BE")).toEqual([
      { coefs: counting(16, 1), history: [40 << 8, 41 << 8] },
      { coefs: counting(16, 17), history: [42 << 8, 43 << 8] },
    ]);
  });

  test("takes split coefficients, and those in the text", async () => {
    expect((await setupOf("coef_offset = 0\ncoef_endianness = LE_split"))[1].coefs.slice(0, 4)).toEqual([
      16, 24, 17, 25,
    ]);
    const [{ coefs }] = await setupOf("coef_table = 0x0102FFFE\t0x00030004\ncoef_endianness = BE");
    expect(coefs.slice(0, 5)).toEqual([0x102, -2, 3, 4, 0]);
  });

  test("gives IMA a sample and a step", async () => {
    const { descriptor } = await byTxth(`${MONO}codec = IMA\nhist_offset = 6${WHOLE}`);
    expect(descriptor.channelSetup).toEqual([{ history: [3], stepIndex: 4 }]);
  });
});

describe("subsongs", () => {
  // A count, then records of an offset, a size and a name.
  const BANK = joined(longs(3, 40, 2), "one\0", longs(42, 4), "two\0", longs(46, 6), "sixx", words(counting(6, 1)));
  const TABLE = `${MONO}subsong_count = @0\nsubsong_spacing = 12\n`;

  test.each([
    ["start_offset = @4"],
    ["subsong_sum = @8\nstart_offset = subsong_sum + 40\ndata_size = @8"],
    ["subsong_delta = @4\ndata_size = subsong_delta\nstart_offset = @4"],
  ])("are cut out by %j", async (lines) => {
    const heard = [1, 2, 3].map(async (number) => (await byTxth(TABLE + lines + WHOLE, BANK, { number })).pcm);
    expect(await Promise.all(heard)).toEqual([[1], [2, 3], [4, 5, 6]]);
  });

  test("have the right sums in whatever order they are opened", async () => {
    const lines = "subsong_sum = @8\nnum_samples = subsong\nsubsong_sum = num_samples";
    const { item } = await openAmong({ "a.bin": BANK, ".txth": `${TABLE}${lines}\nsample_rate = subsong_sum + 100` });
    const rates = [];
    for (const number of [2, 3, 2, 1, 3]) rates.push((await item.track(number)).descriptor.sampleRate);
    expect(rates).toEqual([104, 112, 104, 100, 112]);
  });

  test("have names, which move with them unless absolute", async () => {
    const nameOf = async (lines) => (await byTxth(TABLE + lines + WHOLE, BANK, { number: 2 })).descriptor.name;
    expect(await nameOf("name_offset = 12")).toBe("two");
    expect(await nameOf("name_offset = 12\nname_size = 2")).toBe("tw");
    expect(await nameOf("name_offset_absolute = 12")).toBe("one");
    expect(await nameOf("offset_absolute = 1\nname_offset = 12")).toBe("one");
  });

  test("are no more than the header has room for", async () => {
    const text = `${TABLE}subsong_count = 100000\nstart_offset = @4${WHOLE}`;
    const { item, warnings } = await openAmong({ "a.bin": BANK, ".txth": text });
    await item.track();
    expect(await item.list()).toHaveLength(5);
    expect(warnings).toEqual(["6: the header has room for 5 of these 100,000 subsongs"]);
  });

  test("still open when the first is a dummy", async () => {
    const text = `${TABLE}start_offset = @4\nnum_samples = subsong - 1`;
    expect((await byTxth(text, BANK, { number: 3 })).pcm).toEqual([4, 5]);
    expect((await failure(byTxth(text, BANK))).message).toContain(":7: num_samples comes to 0");
  });
});

describe("chunks", () => {
  const MAIN = "chunk_start = 0\nchunk_size = 6";

  test.each([
    [`chunk_number = 2\nchunk_count = 2\n${MAIN}`, 1, [3, 4, 5, 9, 10, 11]],
    [`subsong_count = 2\nchunk_count = 2\n${MAIN}`, 2, [3, 4, 5, 9, 10, 11]],
    [`chunk_header_size = 2\nchunk_count = 1\n${MAIN}`, 1, [1, 2, 4, 5, 7, 8, 10, 11]],
    [`chunk_data_size = 2\nchunk_count = 1\n${MAIN}\nstart_offset = 2`, 1, [3, 6, 9]],
    [`chunk_count = 2\n${MAIN}\nchunk_count = 3\nchunk_start = 0\nchunk_size = 2`, 1, [0, 6]],
  ])("are taken out by %j", async (lines, number, pcm) => {
    expect((await byTxth(MONO + lines + WHOLE, words(counting(12)), { number })).pcm).toEqual(pcm);
  });

  test("may give their own size and kind", async () => {
    const film = joined("AUDI", longs(4), words(1, 2), "VIDE", longs(2), words(9), "AUDI", longs(2), words(3));
    const lines = (id) =>
      `${MONO}chunk_header_size = 8\nchunk_value = ${id}\nchunk_data_size_offset = 4\nchunk_count = 1\nchunk_start = 0${WHOLE}`;
    expect((await byTxth(lines("@0"), film)).pcm).toEqual([1, 2, 3]);
    expect((await failure(byTxth(lines(5), film))).message).toContain("a.bin has no chunk that starts with 0x5");
  });

  test("that make no sense are reported", async () => {
    const { warnings } = await byTxth(`${MONO}chunk_number = 3\nchunk_count = 2\n${MAIN}${WHOLE}`);
    expect(warnings).toEqual(["7: there is no chunk 3 among 2 chunks, so the chunks were not taken out"]);
    const error = await failure(byTxth(`${MONO}chunk_header_size = 6\nchunk_count = 1\n${MAIN}`));
    expect(error.message).toContain("cannot hold a header");
  });
});

describe("a subfile", () => {
  const genh = (...samples) => joined("GENH", longs(1, 2, 11025, 1, samples.length, 4, 0x24, 0x24), words(samples));
  const WRAPPED = joined(longs(0), genh(5, 6, 7));

  test("keeps its own rate and loop", async () => {
    const { pcm, descriptor } = await byTxth("subfile_offset = 4", WRAPPED);
    expect(pcm).toEqual([5, 6, 7]);
    expect(descriptor).toMatchObject({ sampleRate: 11025, loop: { start: 1, end: 3 } });
  });

  test("takes a rate, a length and a loop from the TXTH", async () => {
    const text = "subfile_offset = 4\nsample_rate = 500\nnum_samples = 2\nloop_flag = 1";
    expect((await byTxth(text, WRAPPED)).descriptor).toMatchObject({ sampleRate: 500, loop: { start: 0, end: 2 } });
    expect((await byTxth("subfile_offset = 4\nloop_flag = 0", WRAPPED)).descriptor.loop).toBeUndefined();
  });

  test("may be one for each subsong", async () => {
    const text = "subsong_count = 2\nsubsong_spacing = 4\nsubfile_offset = @0";
    expect((await byTxth(text, joined(longs(8, 48), genh(1, 2), genh(3, 4)), { number: 2 })).pcm).toEqual([3, 4]);
  });

  test("is not read by the TXTH again", async () => {
    const error = await failure(hear({ "a.bin": words(counting(9)), ".txth": "subfile_offset = 0" }));
    expect(error.message).toBe(".txth:1: the subfile at 0x0 of a.bin: no known format starts like this");
  });
});

describe("a name table", () => {
  const TABLE = [
    "# rate: codec",
    " : 9, PCM8",
    "bgm_??_M : 1, pcm16be  # mono",
    "se*x*.bin: 2 * 10",
    "Café.bin:\t3",
    "bank#2: 4",
    "bank: name_value + 5",
  ].join("\n");
  const TEXT = `name_table = *\nsubsong_count = 2\n${MONO}codec = name_value2\nsample_rate = name_value${WHOLE}`;

  test.each([
    ["BGM_07_m.bin", 1, 1, "pcm16be"],
    ["bgm_7_m.bin", 1, 9, "pcm8"],
    ["se_xx_x1.bin", 1, 20, "psx"],
    ["CAFE\u0301.bin", 1, 3, "psx"],
    ["bank.bin", 1, 5, "psx"],
    ["bank.bin", 2, 4, "psx"],
  ])("has the values of %s, subsong %d", async (name, number, sampleRate, codec) => {
    const { descriptor } = await hear({ [name]: new Uint8Array(32), ".txth": TEXT, ".names.txt": TABLE }, { number });
    expect(descriptor).toMatchObject({ sampleRate, codec });
  });

  test("reports a bad value at its own line, and a file that it lacks", async () => {
    const text = `${MONO}name_table = n.txt${WHOLE}`;
    const error = await failure(byTxth(text, undefined, { files: { "n.txt": "b: 1\na: 1, two" } }));
    expect(error.message).toBe('n.txt:2: unknown value "two"');
    const { warnings } = await byTxth(text, undefined, { files: { "n.txt": "b: 1" } });
    expect(warnings).toEqual(['4: n.txt has no line for "a.bin", so its name values are 0']);
  });
});

describe("multi_txth", () => {
  const variant = (id, rate) => `id_value = ${id}\nid_check = @2$2\n${MONO}sample_rate = ${rate}${WHOLE}`;
  const among = (files) => byTxth("multi_txth = x.txth, y.txth", undefined, { files });

  test("takes the first file whose check holds", async () => {
    const result = await among({ "x.txth": variant(7, 100), "y.txth": variant(1, 200) });
    expect(result).toMatchObject({ descriptor: { sampleRate: 200 }, warnings: [] });
  });

  test("says why none fits, or which has a mistake", async () => {
    const none = await failure(among({ "x.txth": variant(7, 100), "y.txth": variant(8, 200) }));
    expect(none).toMatchObject({ code: "unrecognised", message: expect.stringMatching(/x\.txth:2: .*y\.txth:2: /) });
    const mistake = await failure(among({ "x.txth": variant(7, 100), "y.txth": "codek = PSX" }));
    expect(mistake.message).toContain('y.txth:1: unknown key "codek"');
  });

  test("refuses a circle, and a tree too large", async () => {
    const circle = await failure(among({ "x.txth": "multi_txth = ./Y.txth", "y.txth": "multi_txth = x.txth" }));
    expect(circle.message).toContain('y.txth:1: multi_txth goes in a circle: "x.txth" includes itself');
    const { item } = await openAmong({ a: "?", "a.txth": "multi_txth = x\n".repeat(65), x: "" });
    await expect(item.track()).rejects.toMatchObject({ code: "limit" });
  });
});
