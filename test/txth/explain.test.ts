import { expect, test } from "vitest";
import { explainTxth } from "../../src/txth-api.ts";
import { openAmong } from "../support/audio.ts";
import { sandbox } from "../support/cli.ts";
import { joined, MONO, WHOLE, words } from "./support.ts";

const FILE = joined(Uint8Array.of(0x1f, 0x40, 0, 0), words(1, 2, 3));
const TEXT = `codec = pcm16le\nchannels = 1\n# rate\nsample_rate = @0:BE$2\nstart_offset = 2 + 0 * 2${WHOLE}`;

test("an explanation is plain data, with each line's value and reads", async () => {
  const { item } = await openAmong({ "a.bin": FILE });
  const explanation = await explainTxth(item, { text: TEXT });
  expect(JSON.parse(JSON.stringify(explanation))).toEqual(explanation);
  expect(explanation).toMatchObject({
    lines: [
      { line: 1, key: "codec", text: "pcm16le", value: "PCM16LE" },
      { line: 2, value: 1 },
      { line: 4, value: 8000, reads: [{ path: "a.bin", offset: 0, bytes: [0x1f, 0x40], order: "big", value: 8000 }] },
      { line: 5, value: 4, changes: { data_size: 6 } },
      { line: 6, value: 3 },
    ],
    warnings: [{ path: "a.bin.txth", line: 5, message: expect.stringContaining("left to right") }],
    descriptor: { sampleRate: 8000, samples: 3, layout: { offset: 4 } },
  });
});

test("an explanation keeps the lines before an error", async () => {
  const { item } = await openAmong({ "a.bin": FILE, ".txth": "channels = @1$1\nsample_rte = 1\ncodec = PSX" });
  const { lines, error, descriptor } = await explainTxth(item);
  expect(lines.map(({ value }) => value)).toEqual([0x40, undefined]);
  expect(error).toMatchObject({ code: "malformed", path: ".txth", line: 2, hint: 'did you mean "sample_rate"?' });
  expect(descriptor).toBeUndefined();
});

test("an explanation is of the subsong asked for", async () => {
  const { item } = await openAmong({ "a.bin": FILE, ".txth": `${MONO}subsong_count = 2\nnum_samples = subsong` });
  const second = { subsong: 2, subsongs: 2, descriptor: { samples: 2 } };
  expect(await explainTxth(item, { subsong: 2 })).toMatchObject(second);
  expect(await explainTxth(await item.open("0001"))).toMatchObject(second);
  expect((await explainTxth(item, { subsong: 3 })).error.message).toContain("there is no track 3");
});

test("the command prints the trace, and fails where the TXTH does", () => {
  const box = sandbox({ "a.bin": FILE, "a.bin.txth": TEXT, "bad.txth": "channels = 1 / 0", "b.bin": FILE });
  const good = box.run(["txth", "explain", "a.bin"]);
  expect(good.status).toBe(0);
  expect(good.stdout).toMatch(/4 {2}sample_rate = @0:BE\$2 +-> 8000 \(0x1f40\)\n +read 1f 40 at 0x0/);
  expect(good.stdout).toContain("6 bytes from 0x4");
  expect(good.stderr).toContain("a.bin.txth:5: warning:");

  const bad = box.run(["txth", "explain", "--json", "--txth", "bad.txth", "a.bin"]);
  expect(bad.status).toBe(1);
  expect(JSON.parse(bad.stdout).error.message).toBe("bad.txth:1: division by zero");
  expect(box.run(["txth", "explain", "b.bin"]).stderr).toContain('looked for "b.bin.txth", ".bin.txth", ".txth"');
});
