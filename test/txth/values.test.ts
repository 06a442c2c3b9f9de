import { describe, expect, test } from "vitest";
import { byTxth, failure, joined, MONO, WHOLE } from "./support.ts";

const HEADER = joined(Uint8Array.of(1, 2, 3, 4, 5, 0, 0, 0), new Uint8Array(56));

/** What an expression comes to, seen as the sample rate. */
async function evaluated(expression, before = "") {
  const text = `${MONO}${before}\nsample_rate = ${expression}\nvalue_mul = 0\nvalue_add = 0${WHOLE}`;
  const { descriptor, warnings } = await byTxth(text, HEADER);
  return { value: descriptor.sampleRate, warnings };
}

describe("a value", () => {
  test.each([
    ["44100", 44100],
    ["010", 10],
    ["0xAc44", 44100],
    ["0X10", 16],
    ["@4", 5],
    ["@0x01$1", 2],
    ["@1$2", 0x0302],
    ["@1:BE$2", 0x0203],
    ["@1$2:be", 0x0203],
    ["@0:LE$3", 0x030201],
    ["(@0$1 + @1:BE$1) * 0x10", 48],
    ["(channels+data_size)/5", 13],
    ["@0 & 0xfff", 0x201],
    ["0 - 2 + 7", 5],
    ["0x80000001 * 6", 6],
    ["subsong + name_value16", 1],
    ["4\t*\t2", 8],
    ["22050\tthe rate", 22050],
    ["22050\t// the rate", 22050],
    ['"22050"', 22050],
  ])("%s is %d", async (expression, value) => {
    expect(await evaluated(expression)).toEqual({ value, warnings: [] });
  });

  test.each([
    ["2 + 3 * 4", 20, /^5: arithmetic runs from left to right/],
    ["2 * (3 + 4)", 10, /left to right/],
    ["44 100", 100, /no operator comes before 100/],
    ["44100 +", 44100, /nothing follows "\+"/],
    ["@0:BE$3", 0x020304, /three bytes after/],
    ["@63$2", 0xffff, /0x3f is past the end of a.bin/],
  ])("%s is %d as in vgmstream, with a warning", async (expression, value, warning) => {
    expect(await evaluated(expression)).toEqual({ value, warnings: [expect.stringMatching(warning)] });
  });

  test("moves with base_offset, which can be chained", async () => {
    expect((await evaluated("@1$1", "base_offset = @0$1\nbase_offset = base_offset + @0$1")).value).toBe(5);
  });

  test("is multiplied before it is added to, until the modifiers are 0 again", async () => {
    expect((await evaluated("100", "value_add = 1\nvalue_* = 2")).value).toBe(301);
    expect((await evaluated("100", "value_add = 1\nvalue_add = 0")).value).toBe(100);
    expect((await evaluated("100", "value_/ = 4")).value).toBe(25);
  });

  test.each([
    ["1 / (2 - 2) / 0", "division by zero"],
    ["(1 + 2", "never closed"],
    [")1", "closes nothing"],
    ["44,100", '"44,100" is not a number'],
    ["44.1", '"44.1" is not a number'],
    ["4294967296", "32 bits"],
    ["@0$5", "size from 1 to 4"],
    ["@0x41", "0x41 is past the end of a.bin"],
    ["chanels", 'did you mean "channels"?'],
    ["ac44", "write 0xac44"],
    ["constructor", "unknown value"],
  ])("%s is refused at its line", async (expression, cause) => {
    const error = await failure(evaluated(expression));
    expect(error.message).toMatch(/^a\.bin\.txth:5: /);
    expect(error.message).toContain(cause);
  });
});

describe("a mistake", () => {
  test.each([
    [`${MONO}sample_rte = 1`, 'a.bin.txth:4: unknown key "sample_rte" (did you mean "sample_rate"?)'],
    ["codec = PCM16", 'a.bin.txth:1: unknown codec "PCM16" (did you mean "PCM16LE"?)'],
    ["codec = mp3", 'did you mean "MPEG"?'],
    ["sample_type = byte", 'did you mean "bytes"?'],
    ["interleave = half-size", 'did you mean "half_size"?'],
    ["interleave = half_size", "needs channels"],
    [`channels = 1\nsample_rate = 8000\nnum_samples = 4`, "codec is missing"],
    [MONO, 'num_samples is missing (add a line such as "num_samples = data_size")'],
    [`codec = PCM8\nchannels = 1\nsample rate: 8000${WHOLE}`, ":3: sample_rate is missing (write this line as"],
    [`codec = PCM8${WHOLE}channels = 1\nsample_rate = 1`, ":2: num_samples comes to 0 for a.bin (put this line after"],
    [`${MONO}channels = 2000000000${WHOLE}`, ":4: channels comes to 2,000,000,000 for a.bin, but the limit is 64"],
    [`${MONO}num_samples = 0xffffffff`, ":4: num_samples comes to 4,294,967,295"],
    [`${MONO}start_offset = 0x80${WHOLE}`, ":4: start_offset is 0x80, but there are 128 bytes in a.bin"],
    ["subsong_count = 0x7fffffff", ":1: 2,147,483,647 subsongs, but the limit is"],
    ["body_file = /data/a.bin", "absolute path"],
    ["body_file = C:\\game\\a.bin", "absolute path"],
    ["body_file = a.bim", 'there is no file "a.bim" (did you mean "a.bin"?)'],
    ["coef_table = 0x123", "pairs of hexadecimal digits"],
    [`${MONO}codec = DSP\ncoef_offset = 0x70${WHOLE}`, ":5: a.bin ends at 128 bytes, before the coefficients"],
    [`${MONO}codec = MSADPCM\nnum_samples = 4`, ":4: MSADPCM needs a frame size"],
    [`channels = ${"1+".repeat(5000)}1`, ":1: the line is longer"],
  ])("in %#: %s", async (text, message) => {
    expect((await failure(byTxth(text))).message).toContain(message);
  });

  test("that vgmstream passes over gets a warning", async () => {
    const { warnings } = await byTxth(`${MONO}loop end = 4\nloop_start = 1${WHOLE}`);
    expect(warnings).toEqual([
      '4: "loop end = 4" is not "key = value", and was ignored',
      "5: there is no loop without loop_end_sample",
    ]);
  });
});
