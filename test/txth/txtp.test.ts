import { describe, expect, test } from "vitest";
import { collect } from "../support/audio.ts";
import { clip, counting, failure, hear, MONO, WHOLE, words } from "./support.ts";

const FILES = {
  ...clip("a.bin", [1, 2, 3]),
  ...clip("b.bin", [7, 8]),
  ...clip("loop.bin", [1, 2, 3, 4], { loop: [1, 3] }),
  ...clip("twin.bin", [5, 6, 7, 8], { loop: [1, 3] }),
  ...clip("short.bin", [5, 6], { loop: [1, 2] }),
  ...clip("flat.bin", Array(6).fill(1000)),
  ...clip("quad.bin", [100, 200, 300, 400], { channels: 4, loop: [0, 1] }),
  ...clip("01. it (#1).bin", [9]),
  "bank.bin": words(11, 12, 13),
  "bank.bin.txth": `${MONO}sample_rate = 10\nsubsong_count = 3\nstart_offset = (subsong - 1) * 2${WHOLE}`,
  "inner.txtp": "a.bin\nb.bin",
  "self.txtp": "a.bin\n./T.txtp",
};

/** Two loops and no fade, unless `play` says otherwise. A semicolon ends a line. */
function played(text, play = {}) {
  return hear({ "t.txtp": text.replaceAll(";", "\n"), ...FILES }, { play: { fadeSeconds: 0, ...play } });
}

function table(rows) {
  test.each(rows)("%s", async (text, pcm, play) => {
    const result = await played(text, typeof play === "object" ? play : {});
    expect({ pcm: result.pcm, warnings: result.warnings }).toEqual({ pcm, warnings: [] });
  });
}

describe("entries", () => {
  table([
    ["bank.bin#2", [12]],
    ["bank.bin #s2~3 # the rest #i", [12, 13]],
    ["01. it (#1).bin #v 2", [18]],
    ['"b.bin"\ta remark', [7, 8]],
    ["b.bin;?.silence #b 0.2;b.bin", [7, 8, 0, 0, 7, 8]],
    ["inner.txtp #t 4;b.bin", [1, 2, 3, 7, 7, 8]],
  ]);

  test("come from the name of an empty file", async () => {
    expect((await hear({ "a.bin #r 1 #v 2.0 .txtp": "", ...FILES })).pcm).toEqual([4, 6]);
  });
});

describe("segments", () => {
  table([
    ["loop.bin;b.bin", [1, 2, 3, 4, 7, 8]],
    ["a.bin;b.bin;loop_mode = auto", [1, 2, 3, 7, 8, 7, 8]],
    ["b.bin;a.bin;b.bin;loop_start_segment = 1;loop_end_segment = 2", [7, 8, 1, 2, 3, 7, 8, 1, 2, 3]],
    ["a.bin;b.bin #a #A;a.bin", [1, 2, 3, 7, 8, 7, 8, 1, 2, 3], { outro: true }],
    ["b.bin;loop.bin;loop_start_segment = 2;loop_mode = keep", [7, 8, 1, 2, 3, 2, 3]],
    ["loop.bin #l 2;b.bin", [1, 2, 3, 2, 3, 7, 8]],
    ["b.bin;loop_start_segment = 1", [7, 8, 7, 8]],
    ["quad.bin #C1,2;b.bin", [100, 200, 7, 0, 8, 0]],
  ]);
});

describe("layers", () => {
  table([
    ["a.bin;b.bin;mode = layers", [1, 7, 2, 8, 3, 0]],
    ["loop.bin;twin.bin;mode = layers", [1, 5, 2, 6, 3, 7, 2, 6, 3, 7]],
    ["loop.bin;twin.bin;mode = layers", [1, 5, 2, 6, 3, 7, 4, 8], { ignoreLoop: true }],
    ["loop.bin;short.bin;mode = layers", [1, 5, 2, 6, 3, 6, 2, 6, 3, 6]],
    ["a.bin;b.bin #p 1;mode = layers;commands = #E", [1, 0, 2, 7, 3, 8, 1, 0, 2, 7, 3, 8]],
  ]);
});

describe("groups", () => {
  table([
    ["b.bin;a.bin;b.bin;group = -L2 #@layer-v", [7, 8, 8, 10, 3]],
    ["a.bin;b.bin;b.bin;a.bin;group = S2R;mode = layers", [1, 7, 2, 8, 3, 1, 7, 2, 8, 3]],
    ["a.bin;b.bin;group = -R2>2;a.bin", [7, 8, 1, 2, 3]],
    ["a.bin;b.bin;group = -R2>-", [1, 2, 3, 7, 8]],
    ["a.bin;b.bin #a;group = 1S2 #l 2;b.bin;group = S;mode = mixed", [1, 2, 3, 7, 8, 7, 8, 7, 8]],
  ]);
});

describe("play commands", () => {
  table([
    ["loop.bin #l 1.5", [1, 2, 3, 2]],
    ["loop.bin #l 3", [1, 2, 3, 2, 3, 2, 3], { ignoreLoop: true }],
    ["loop.bin #l 3 #p 2", [1, 2, 3, 4], { ignoreLoop: true, ignoreScript: true }],
    ["loop.bin #i", [1, 2, 3, 4]],
    ["loop.bin #F", [1, 2, 3, 2, 3, 4]],
    ["loop.bin #E", [1, 2, 3, 4, 1, 2, 3, 4]],
    ["loop.bin #e", [1, 2, 3, 2, 3]],
    ["loop.bin #p 2 #r 1 #R 1 #P 0.1", [0, 0, 2, 3, 2, 0]],
    ["loop.bin #B 6", [1, 2, 3, 2, 3, 2], { fadeSeconds: 5 }],
    ["a.bin #t -1 #b 4", [1, 2, 0, 0]],
    ["flat.bin #E #l 0.5 #d 0.1 #f 0.4", [1000, 1000, 1000, 1000, 1000, 750, 500, 250]],
    ["a.bin #I 1", [1, 2, 3, 2, 3]],
    ["a.bin #I 0x0 0:00.2", [1, 2, 1, 2]],
    ["a.bin #I 0.1 0.4", [1, 2, 3, 2, 3]],
    ["loop.bin #@body-outro;loop.bin #@body-main;loop.bin #@body-intro", [4, 2, 3, 1]],
  ]);

  test("#h changes the rate, and the loop is told where padding has put it", async () => {
    const { track } = await played("loop.bin #h 20 #p 0.5");
    expect(track.play()).toMatchObject({ sampleRate: 20, loop: { start: 11, end: 13 } });
  });

  test("#L is endless only for a caller that can take that", async () => {
    const { track } = await played("loop.bin #L #l 1");
    expect(track.play({ fadeSeconds: 0 }).samples).toBe(3);
    expect(track.play({ loops: Infinity }).samples).toBe(Infinity);
  });
});

describe("mixes", () => {
  const QUAD = "quad.bin #i ";
  table([
    [`${QUAD}#C2~3`, [200, 300]],
    [`${QUAD}#c1 4`, [100, 0, 0, 400]],
    [`${QUAD}#v -6dB 1,2`, [50, 100, 300, 400]],
    [`${QUAD}#v 100`, [10000, 20000, 30000, 32767]],
    [`${QUAD}#m1-2,3+4x0.5,4d`, [200, 100, 500]],
    [`${QUAD}#m1u,1+3*-1,3D`, [-200, 100]],
    [`${QUAD}#m0=0.01`, [100, 200, 300, 327]],
    [`${QUAD}#@layer-v 2`, [400, 600]],
    [`${QUAD}#@layer-e 2`, [282, 424]],
    [`${QUAD}#@layer-b 2`, [312, 482]],
    [`${QUAD}#@downmix`, [312, 482]],
    ["flat.bin #m1^1.0~0.0=T@-1~1+4~-1", [1000, 1000, 750, 500, 250, 0]],
    ["flat.bin #m0(0+2,0)0.3+0.2", [0, 500, 1000, 1000, 500, 0]],
    ["flat.bin #I 0 2 #l 3 #m1}2L0+0", [1000, 1000, 1000, 1000, 0, 0]],
  ]);

  test.each([
    ["#@crosstrack 2", [300, 400]],
    ["#@crosslayer-v 2", [400, 600]],
  ])("%s goes from the first pair to %j", async (command, last) => {
    const { pcm } = await played(`quad.bin #b 20.0 ${command}`);
    expect([pcm.slice(0, 2), pcm.slice(-2)]).toEqual([[100, 200], last]);
  });
});

test.each([
  "loop.bin #p 3 #r 1 #l 9 #m0{0+9",
  "a.bin;loop.bin #l 2;b.bin;loop_start_segment = 2;commands = #l 4 #f 0.5",
  "loop.bin #v 9 #m0{0+9;short.bin;twin.bin;mode = layers;commands = #l 6",
])("seeking and small reads agree with playing through: %s", async (text) => {
  const { pcm, track } = await played(text);
  expect([...(await collect(track.stream({ fadeSeconds: 0, chunkSamples: 1 })))]).toEqual(pcm);
  const playback = track.play({ fadeSeconds: 0 });
  const out = new Int16Array(playback.channels);
  for (const sample of counting(playback.samples).map((n) => (n * 7) % playback.samples)) {
    await playback.seek(sample);
    await playback.read(out);
    expect([sample, ...out]).toEqual([sample, ...pcm.slice(sample * out.length, (sample + 1) * out.length)]);
  }
  await playback.close();
});

test.each([
  ["b.bin;a.bin #H 48000", "2: #H is not supported"],
  ["a.bin #@layer-x", '1: unknown command "#@layer-x" (did you mean "@layer-v"?)'],
  ["a.bin #h fast", '1: #h cannot use "fast"'],
  ["a.bin #l", "1: #l needs a value"],
  ["a.bin #m1+3", "1: the mix 1+3 was ignored: there is no channel 3 among 1"],
  ["a.bin #I 1 9", "1: the loop from 1 to 9 does not fit"],
  ["a.bin;b.bin;loop_start_segment = 3", "3: there are no segments 3 to 2 among 2"],
  ["a.bin;b.bin;mode = layers;loop_mode = auto", "4: this loops only the segments"],
  ["a.bin;b.bin #h 5", "2: this is at 5 Hz, but plays at its group's 10 Hz"],
  ["a.bin;group = 1L2", "2: a group of 2 cannot be made from 1 part"],
])("%s plays with a warning", async (text, warning) => {
  expect((await played(text)).warnings).toEqual([expect.stringContaining(warning)]);
});

test.each([
  ["a.bin;c.bin #i", 't.txtp:2: there is no file "c.bin"'],
  ["a.bin;mde = layers", 't.txtp:2: unknown key "mde" (did you mean "mode"?)'],
  ["a.bin;mode = layer", 'did you mean "layers"?'],
  ["/music/a.bin", "absolute path"],
  ["bank.bin#4", "t.txtp:1: bank.bin: there is no track 4"],
  ["self.txtp", 'self.txtp:2: "t.txtp" includes itself'],
  ["a.bin;b.bin;mode = mixed", "the groups leave 2 parts"],
  ["a.bin;group = X2", "cannot make out the group"],
  ["a.bin;b.bin;group = -R2>5", "t.txtp:3: there is no choice 5 among 2"],
  ["bank.bin#1~99999999", "but the limit is 4,096"],
  ["a.bin #p 99999999999", "but the limit is"],
  ["a.bin #t -3", "#t leaves nothing"],
  [`${"quad.bin;".repeat(17)}mode = layers`, "68 channels"],
  [`a.bin${";group = S".repeat(300)}`, "257 groups inside each other"],
])("%# is refused: %s", async (text, message) => {
  expect((await failure(played(text))).message).toContain(message);
});

test("a TXTP that Notepad has named is pointed out", async () => {
  expect((await failure(hear({ "t.txtp.txt": "a.bin", ...FILES }))).message).toContain('rename it to "t.txtp"');
});
