import type { StreamDescriptor } from "../core/descriptor.ts";
import { RomwaveError } from "../core/error.ts";
import type { InputFile } from "../core/input-file.ts";
import type { PlaybackOptions } from "../core/playback.ts";
import type { Sound } from "../core/sound.ts";
import { TRACK_COUNT } from "./driver.ts";
import { scoreLoader } from "./load-score.ts";
import { isInterpolation } from "./mixer.ts";
import { frameStart, Renderer } from "./renderer.ts";
import { type Survey, survey } from "./survey.ts";

/** The nominal rate of the console's output. */
const DEFAULT_RATE = 32768;

/** Runs a sequence once without mixing, for its length and loop. */
export async function sequenceSound(file: InputFile): Promise<Sound> {
  const { load, noBank } = await scoreLoader(file);
  const surveyed = survey(await load());
  const format = file.link?.startOffset === undefined ? "SSEQ" : "SSAR";
  const adapt = ({ sampleRate = DEFAULT_RATE, interpolation = "linear", mute, solo }: PlaybackOptions): Sound => {
    if (!isInterpolation(interpolation)) {
      throw new RomwaveError("option", `the interpolation must be none, linear or sinc, not "${interpolation}"`);
    }
    const audible = (solo ? maskOf(solo) : -1) & ~maskOf(mute ?? []);
    const descriptor = describe(format, surveyed, sampleRate);
    return {
      descriptor,
      adapt,
      async generate() {
        if (noBank) throw noBank;
        return new Renderer(await load(), descriptor, interpolation, audible);
      },
      toMidi: async () => (await import("./midi.ts")).toMidi(await load(), surveyed),
    };
  };
  return adapt({});
}

function describe(format: string, { frames, loop, stems }: Survey, sampleRate: number): StreamDescriptor {
  return {
    format,
    sampleRate,
    channels: 2,
    samples: frameStart(frames, sampleRate),
    loop: loop && { start: frameStart(loop.start, sampleRate), end: frameStart(loop.end, sampleRate) },
    stems,
    codec: "sequence",
    layout: { kind: "generated" },
  };
}

function maskOf(tracks: readonly number[]): number {
  return tracks.reduce((mask, track) => {
    if (Number.isInteger(track) && track >= 0 && track < TRACK_COUNT) return mask | (1 << track);
    throw new RomwaveError("missing", `there is no track ${track}: a sequence's are numbered 0 to ${TRACK_COUNT - 1}`);
  }, 0);
}
