import { NoDeviceError, SoundDevice } from "../../node/sound-device.ts";
import { defineCommand, requireOperands } from "../command.ts";
import { Deck } from "../player/deck.ts";
import { Playlist } from "../player/playlist.ts";
import { Terminal } from "../player/terminal.ts";
import { clock, errorText, note } from "../report.ts";
import { checkPlayback, inputOpener, PLAYBACK_FLAGS, playbackOptions, READ_FLAGS } from "../shared-flags.ts";

const KEYS = "space pause, left/right seek, n next, p previous, l loop for ever, q quit";
const SEEK_SECONDS = 5;
const REDRAW_MS = 100;

export default defineCommand({
  usage: "play [options] PATH...",
  describe: `Plays files, folders and containers. Keys: ${KEYS}.`,
  flags: {
    subsong: { type: "number", short: "s", describe: "Play only this track of a container, from 1" },
    forever: { type: "boolean", short: "c", describe: "Loop for ever" },
    ...PLAYBACK_FLAGS,
    ...READ_FLAGS,
  },
  async run(options, paths) {
    requireOperands(paths, "something to play");
    checkPlayback(options);
    const open = await inputOpener(options);
    let status = 0;
    const onError = (error: unknown): void => {
      note(errorText(error));
      status = 1;
    };
    const { subsong } = options;
    const playlist = new Playlist(
      paths,
      subsong ? async (path) => (await open(path)).nthAudio(subsong) : open,
      onError,
    );
    const device = new SoundDevice();
    let deck: Deck | undefined;
    let step = 1;
    const leave = (by: number): void => {
      step = by;
      deck?.stop();
    };
    const actions: Readonly<Record<string, () => void>> = {
      space: () => deck?.togglePause(),
      left: () => deck?.skip(-SEEK_SECONDS),
      right: () => deck?.skip(SEEK_SECONDS),
      l: () => deck?.toggleEndless(),
      n: () => leave(1),
      p: () => leave(-1),
      q: () => leave(Infinity),
    };
    const terminal = new Terminal((key) => Object.hasOwn(actions, key) && actions[key]());
    const redraw = setInterval(() => deck && terminal.status(statusLine(deck)), REDRAW_MS);
    try {
      if (terminal.hasKeys) note(KEYS);
      for (let index = 0; step !== Infinity; index = Math.max(0, index + step)) {
        const item = await playlist.at(index);
        if (!item) break;
        try {
          const track = await item.load();
          const playback = {
            ...playbackOptions(options, track.descriptor),
            ...(options.forever && { loops: Infinity }),
          };
          step = step === Infinity ? step : 1;
          deck = new Deck(track, playback, device);
          if (process.stderr.isTTY) note(track.path);
          if (step !== Infinity) await deck.run();
        } catch (error) {
          if (error instanceof NoDeviceError) throw error;
          onError(error);
          // Going back passes over a bad track too, unless it is the first.
          if (index === 0 && step < 0) step = 1;
        }
        deck = undefined;
      }
    } finally {
      clearInterval(redraw);
      terminal.close();
    }
    return status;
  },
});

function statusLine({ track, playback, position, length, pass, isPaused }: Deck): string {
  const time = (sample: number): string => clock(Math.floor(sample / playback.sampleRate), 1, 0);
  const total = length === Infinity ? "for ever" : time(length);
  return `${isPaused ? "paused " : "playing"}  ${time(position)} / ${total}${pass ? `  loop ${pass}` : ""}  ${track.name}`;
}
