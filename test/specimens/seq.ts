import { writeSbnk, writeSsar, writeSseq } from "../../src/sequence/index.ts";
import { BANK, END, jump, label, note, on, sdatOf, set, swar, tone, tracks, WAVES, when } from "../sequence/support.ts";

export default async function specimens() {
  const waves = [
    WAVES[1],
    { type: 0, data: Int8Array.of(1, 9, -9, 1) },
    { type: 2, data: new Uint8Array(12).fill(3), loopWord: 1 },
  ];
  const bank = [
    tone(0),
    { type: "drums", lowKey: 60, tones: [tone(1), BANK[4]] },
    {
      type: "split",
      regions: [
        { highKey: 60, tone: tone(2) },
        { highKey: 127, tone: BANK[3] },
      ],
    },
  ];
  const events = tracks(
    [
      set("tempo", 200),
      label("a"),
      { type: "call", target: "phrase" },
      on("less", 0, 3),
      when(set("bend", { random: [1, 2] })),
      jump("a"),
    ],
    [set("program", 1), set("loopStart", 2), note(60, 0), note(61, 2), { type: "loopEnd" }, END],
    [
      set("program", 2),
      set("modulationDepth", 9),
      set("sweep", 99),
      note(60, 2),
      set("tie", 1),
      note(70, 2),
      END,
      label("phrase"),
      note(64, 4),
      { type: "return" },
    ],
  );
  const effects = [{ start: "track1", bank: 0, volume: 99, channelPriority: 64, playerPriority: 64, player: 0 }];
  const beside = { "a.sbnk": writeSbnk(bank), "a.swar": swar(waves) };
  return [
    { "a.sseq": writeSseq(events), ...beside },
    { "a.ssar": writeSsar({ effects, events }), ...beside },
    { "a.sdat": await sdatOf(events, { bank, waves }) },
  ];
}
