import { noise } from "../support/audio.ts";
import {
  brstmFile,
  bxstmFile,
  dspAudio,
  dspFile,
  genhFile,
  idspFile,
  multiDspFile,
  pcmAudio,
  smallSdat,
  strmFile,
  swarFile,
  swavFile,
  wave,
} from "../support/files.ts";
import { inBlocks, patched } from "../support/reference.ts";

export default function specimens() {
  const stereo = dspAudio(2, 1000);
  const [left, right] = stereo.channels;
  const coefs = { 36: [4, 0x100, 0x120], 256: [2, ...left.coefs, ...right.coefs] };
  return [
    { "a.brstm": brstmFile(stereo, { loopStart: 100, tracks: [[0, 1]] }) },
    { "a.brstm": brstmFile(pcmAudio(2, 300, 16), { order: "LE" }) },
    { "a.bcstm": bxstmFile(stereo, { magic: "CSTM", order: "LE", tracks: [[0, 1]] }) },
    { "camelot.bcstm": patched(bxstmFile(dspAudio(1, 4), { magic: "CSTM", order: "LE" }), "LE", { 1024: "none" }) },
    { "a.bfstm": bxstmFile(stereo, { loopStart: 0 }) },
    { "aL.dsp": dspFile(left, { loop: [20, 900] }), "aR.dsp": dspFile(right, { loop: [20, 900] }) },
    { "a.dsp": multiDspFile(stereo) },
    { "a.idsp": idspFile(stereo, { loop: [0, 1000] }) },
    {
      "a.genh": genhFile({
        codec: 12,
        channels: 2,
        interleave: 8,
        samples: 1000,
        loopStart: 5,
        more: coefs,
        data: inBlocks([left.bytes, right.bytes], 8),
      }),
    },
    {
      "a.strm": strmFile(
        { codec: 2, samples: 300, channels: [{ bytes: noise(164) }, { bytes: noise(164, 2) }] },
        { loopStart: 130 },
      ),
    },
    { "a.swav": swavFile(2, noise(64), { introWords: 2 }) },
    { "a.swar": swarFile([wave(0, noise(32)), undefined, wave(2, noise(32))]) },
    { "a.sdat": smallSdat().bytes },
  ];
}
