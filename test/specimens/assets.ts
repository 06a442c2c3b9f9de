import {
  bmgFile,
  COLOURS,
  hex,
  longs,
  ncerFile,
  ncgrFile,
  nclrFile,
  nitroFile,
  nkmFile,
  words,
} from "../assets/support.ts";
import { join } from "../rom/images.ts";
import { noise } from "../support/audio.ts";

export default function specimens() {
  return [
    { "a.ncgr": ncgrFile(noise(64), { columns: 2, rows: 1, position: true }) },
    { "a.nclr": nclrFile(COLOURS, { slots: [2] }) },
    {
      "a.ncer": ncerFile([[[0, 0, 1]], [[0x40f8, 0x31f0, 0]]], {
        transfers: [
          [0, 64],
          [0, 64],
        ],
      }),
    },
    { "a.nscr": nitroFile("RCSN", ["NRCS", join(words(16, 8, 0, 0), longs(4), words(0, 0x401))]) },
    { "a.bmg": bmgFile(hex("0000 4100 1a00 0601 0203 0000"), [2, 0], { more: [["MID1", longs(2, 0, 5, 6)]] }) },
    { "a.nkm": nkmFile({ PATH: longs(1, 0x20100), STAG: noise(0x28), CPAT: join(longs(1), noise(12)), NKMI: [1] }) },
  ];
}
