import { buildAt9 } from "../support/atrac9.ts";
import { buildBrsar, buildRbnk, buildRwar, buildRwsd, earlyWaves, laterArchives } from "../support/ware-archives.ts";
import {
  buildAst,
  buildBrwav,
  buildBwav,
  buildBxwav,
  buildHps,
  inTurns,
  plainPsx,
  runningDsp,
  vagHeader,
} from "../support/waves.ts";

export default function specimens() {
  const planes = [1, 2].map((seed) => runningDsp(9, seed).bytes);
  const psx = [1, 2].map((seed) => plainPsx(8, seed, { 1: 6, 6: 3 }).bytes);
  const loop = { start: 3, end: 30 };
  const brwav = buildBrwav({ planes, last: 143, loopAt: 18 });
  const bcwav = buildBxwav({ planes, samples: 120, loopStart: 14 });
  const early = earlyWaves("RWSD", 0x0102, planes);
  const set = { proper: buildRwsd([1], 0x0102, early.section), waves: early.samples };
  const bank = { proper: buildRbnk(), waves: buildRwar([brwav]), bank: "BANK" };
  const earlyBank = earlyWaves("RBNK", 0x0101, planes);
  const sounds = [{ name: "SE", file: 0, index: 0 }];
  const later = (letter, order) => {
    const { waveArchive, group, waveSounds, soundArchive } = laterArchives(letter, order);
    const grouped = group({ 2: waveArchive([bcwav]) });
    const files = [waveSounds([[0, 0]]), grouped, undefined];
    const stem = `a.b${letter.toLowerCase()}`;
    return [
      { [`${stem}sar`]: soundArchive({ files, sounds, waveArchives: [{ name: "WAR", file: 2 }], groups: [1] }) },
      { [`${stem}grp`]: grouped },
    ];
  };
  return [
    { "a.bcwav": bcwav },
    {
      "a.bfwav": buildBxwav({
        magic: "FWAV",
        order: "big",
        codec: 3,
        planes,
        samples: 144,
        ima: [
          [0, 9],
          [5, 20],
        ],
      }),
    },
    { "a.brwav": brwav },
    { "a.bwav": buildBwav({ planes, samples: 126, loop }) },
    { "a.hps": buildHps({ planes, samples: 126, loopBlock: 1 }) },
    { "a.ast": buildAst({ codec: 0, planes, samples: 128, blockBytes: 36, loop }) },
    { "a.vag": inTurns(vagHeader({ size: 128 }), 0x30, [psx[0]]) },
    { "hevag.vag": inTurns(vagHeader({ version: 0x20001, size: 256, fields: { 30: [2] } }), 0x30, psx, 16) },
    { "a.at9": buildAt9({ superframes: 3, extensionModes: [0, 1, 2, 3], delay: 256, loop }) },
    { "surround.at9": buildAt9({ layout: 3, rate: 1, frames: 1, superframes: 3 }) },
    { "a.brsar": buildBrsar({ files: [set, bank], sounds }) },
    { "a.brwar": bank.waves },
    { "a.brwsd": Uint8Array.of(...set.proper, ...set.waves) },
    { "a.brbnk": Uint8Array.of(...buildRbnk(earlyBank.section), ...earlyBank.samples) },
    ...later("C", "little"),
    ...later("F", "big"),
  ];
}
