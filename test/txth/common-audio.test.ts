import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { openFile } from "../../src/node/open-file.ts";
import { collect } from "../support/audio.ts";
import { isOnPath, sandbox } from "../support/cli.ts";
import { failure, hear, joined } from "./support.ts";

/** Half a second of stereo at 22,050 Hz, alone and behind a header of 4 bytes, with the files that refer to it. */
function setOf(extension, ...options) {
  const box = sandbox({
    "song.txtp": `tone.${extension} #I 100`,
    "wrapped.bin.txth": `subfile_offset = 4\nsubfile_extension = ${extension}`,
  });
  const ffmpeg = (...args) => execFileSync("ffmpeg", ["-v", "error", ...args], { cwd: box.folder });
  ffmpeg("-f", "lavfi", "-i", "sine=440:r=22050:d=0.5", "-ac", "2", ...options, `tone.${extension}`);
  box.write("wrapped.bin", joined("head", box.read(`tone.${extension}`)));
  const expected = new Int16Array(new Uint8Array(ffmpeg("-i", `tone.${extension}`, "-f", "s16le", "-")).buffer);
  return { box, expected };
}

describe.skipIf(!isOnPath("ffmpeg"))("as a subfile and as an entry of a TXTP", () => {
  test.each([
    ["flac", []],
    ["ogg", ["-c:a", "vorbis", "-strict", "-2"]],
    ["mp2", []],
  ])("%s sounds as it does in ffmpeg", async (extension, options) => {
    const { box, expected } = setOf(extension, ...options);
    for (const name of ["song.txtp", "wrapped.bin"]) {
      const track = await (await openFile(box.path(name))).track();
      expect(track.descriptor).toMatchObject({ sampleRate: 22050, channels: 2 });
      const pcm = await collect(track.stream({ ignoreLoop: true }));
      expect(pcm.length).toBeGreaterThanOrEqual(22050);
      expect(expected.slice(0, 22000).filter((sample, n) => Math.abs(sample - pcm[n]) > 4)).toHaveLength(0);
    }
  });
});

test("a FLAC that does not state its length is refused", async () => {
  const error = await failure(hear({ "a.txtp": "a.flac", "a.flac": joined("fLaC", new Uint8Array(40)) }));
  expect(error.message).toBe("a.txtp:1: a.flac: the FLAC does not give its rate, channels and length");
});
