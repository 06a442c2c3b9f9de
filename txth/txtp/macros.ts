import type { Clip } from "./clip.ts";
import type { Mix } from "./mix.ts";

/** How layers share the volume: `v` leaves it alone, `e` lowers all alike, and `b` favours the first. */
export type Balance = "v" | "e" | "b";

/** The volume at which `count` sounds together are as loud as one. */
function share(count: number): number {
  return 1 / Math.sqrt(Math.max(1, count));
}

const HALF_POWER = /* @__PURE__ */ share(2);

/** `#C` and `#@track`: drops all other channels. */
export function keepChannels(mix: Mix, kept: readonly number[]): void {
  for (let channel = mix.channels - 1; channel >= 0; channel--) if (!kept.includes(channel)) mix.drop(channel);
}

/** Makes `width` new channels, and keeps only those once `fill` has added to them. The old ones come after them. */
function remix(mix: Mix, width: number, fill: () => void): void {
  for (let channel = 0; channel < width; channel++) mix.insert(0);
  fill();
  mix.drop(width, Infinity);
}

/** `#@layer-*`: deals the chosen channels out over `given` channels, or over as many as the widest layer has. */
export function foldLayers({ mix, content }: Clip, balance: Balance, given: number, chosen: readonly number[]): void {
  const widths = content.kind === "layers" ? content.parts.map((part) => part.mix.channels) : [];
  const width = given || Math.max(0, ...widths);
  if (!given && balance === "v" && content.kind === "layers" && !mix.isReshaped && width <= 8) {
    addToWidest(mix, content.parts);
    return;
  }
  if (width === 0 || mix.channels <= width) return;
  const channels = [...mix.planes.keys()].filter((channel) => chosen.length === 0 || chosen.includes(channel));
  const rounds = Math.max(1, Math.floor(channels.length / width));
  remix(mix, width, () => {
    for (const [index, channel] of channels.entries()) {
      const to = index % width;
      const count = rounds + (to < channels.length % (rounds * width) ? 1 : 0);
      const isMain = balance === "b" && channel < width;
      mix.add(to, width + channel, balance === "v" ? 1 : share(isMain ? count - 1 : count));
    }
  });
}

/** Adds each layer to the widest, speaker for speaker. A mono layer goes to the front pair. */
function addToWidest(mix: Mix, layers: readonly Clip[]): void {
  const widths = layers.map((layer) => layer.mix.channels);
  const width = Math.max(...widths);
  const startOf = (layer: number): number => widths.slice(0, layer).reduce((sum, channels) => sum + channels, 0);
  const target = widths.indexOf(width);
  const first = startOf(target);
  for (const [layer, channels] of widths.entries()) {
    if (layer === target) continue;
    const isSpread = channels === 1 && width > 1;
    for (let channel = 0; channel < (isSpread ? 2 : channels); channel++) {
      mix.add(first + channel, startOf(layer) + (isSpread ? 0 : channel), isSpread ? HALF_POWER : 1);
    }
  }
  mix.drop(first + width, Infinity);
  if (first > 0) mix.drop(0, first);
}

/** Changes the volume of one track, from the start of a pass of the loop. */
type Change = (track: number, pass: number, startVolume: number, endVolume: number) => void;

/** Takes the channels as tracks of `width`, lets `plan` fade them from pass to pass, and adds them up. */
function cross(clip: Clip, width: number, seconds: number, plan: (tracks: number, change: Change) => void): void {
  const { mix, loop, sampleRate } = clip;
  if (!loop || width === 0 || mix.channels <= width) return;
  if (mix.channels % 2 === 1) mix.insert(mix.channels);
  const tracks = Math.floor(mix.channels / width);
  mix.leastLoops = Math.max(mix.leastLoops, tracks);
  plan(tracks, (track, pass, startVolume, endVolume) => {
    const start = loop.start + (loop.end - loop.start) * pass;
    for (let channel = track * width; channel < (track + 1) * width; channel++) {
      const end = start + seconds * sampleRate;
      mix.envelope(channel, { startVolume, endVolume, shape: "H", from: -Infinity, start, end, to: Infinity });
    }
  });
  for (let channel = width; channel < mix.channels; channel++) mix.add(channel % width, channel);
  mix.drop(width, Infinity);
}

/** `#@crosstrack`: each pass of the loop goes over to the next track. */
export function crossTracks(clip: Clip, width: number): void {
  cross(clip, width, 15, (tracks, change) => {
    for (let track = 0; track < tracks; track++) {
      if (track > 0) change(track, track, 0, 1);
      if (track + 1 < tracks) change(track, track + 1, 1, 0);
    }
  });
}

/** `#@crosslayer-*`: each pass of the loop brings in one more layer. */
export function crossLayers(clip: Clip, balance: Balance, width: number): void {
  cross(clip, width, 10, (layers, change) => {
    for (let pass = 1; pass < layers; pass++) {
      for (let layer = 0; layer <= pass; layer++) {
        const before = balance === "b" && layer === 0 ? pass - 1 : pass;
        const volume = (count: number): number => (balance === "v" ? 1 : share(count));
        change(layer, pass, layer === pass ? 0 : volume(before), volume(before + 1));
      }
    }
  });
}

/** The speakers that are assumed for 3 to 8 channels, as in WAVE_FORMAT_EXTENSIBLE. */
const USUAL_MASKS: Readonly<Record<number, number>> = { 3: 0xb, 4: 0x33, 5: 0x3b, 6: 0x3f, 7: 0x1cf, 8: 0xff };

/** What goes to the left and to the right, by a speaker's bit in the mask. The rest are dropped. */
const TO_STEREO: Readonly<Record<number, readonly [number, number]>> = {
  0: [1, 0],
  1: [0, 1],
  2: [HALF_POWER, HALF_POWER],
  4: [HALF_POWER, 0],
  5: [0, HALF_POWER],
  9: [HALF_POWER, 0],
  10: [0, HALF_POWER],
};

/** `#@downmix`: surround to stereo. */
export function downmix({ mix, channelMask }: Clip): void {
  const mask = channelMask || USUAL_MASKS[mix.channels];
  if (mix.channels <= 2 || !mask) return;
  const speakers = Array.from({ length: 16 }, (_, bit) => bit).filter((bit) => mask & (1 << bit));
  remix(mix, 2, () => {
    for (const [channel, speaker] of speakers.entries()) {
      for (const [side, volume] of TO_STEREO[speaker]?.entries() ?? []) mix.add(side, 2 + channel, volume);
    }
  });
}
