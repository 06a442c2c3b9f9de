// The driver's numbers. Levels are in tenths of a decibel, and pitches in 64ths of a semitone.

/** The voices' timers count at half the bus clock. */
export const TIMER_HZ = 16_756_991;
/** The driver runs once a frame, which is this many counts: about 192 times a second. */
export const FRAME_COUNTS = 87_296;
export const FRAME_HZ: number = TIMER_HZ / FRAME_COUNTS;

/** The level at which a voice is silent, and a released one ends. */
export const SILENCE = -723;
/** The level of a volume of 0, which no modulation raises. */
export const MUTED = -0x8000;
export const SEMITONE = 64;
const OCTAVE = 12 * SEMITONE;

/** The share of its attenuation, in 256ths, that an envelope keeps each frame, for attacks of 109 to 127. */
const FAST_ATTACKS: readonly number[] = [
  143, 137, 132, 127, 123, 116, 109, 100, 92, 84, 73, 63, 51, 38, 26, 14, 5, 1, 0,
];

function tabulate(length: number, entry: (index: number) => number): Float64Array {
  return Float64Array.from({ length }, (_, index) => entry(index));
}

const SQUARED_LEVELS = /* @__PURE__ */ tabulate(128, (volume) =>
  volume === 0 ? MUTED : Math.max(SILENCE + 1, Math.round(400 * Math.log10(volume / 127))),
);
const PERIODS = /* @__PURE__ */ tabulate(OCTAVE, (step) => Math.round(0x10000 * 2 ** (step / OCTAVE)) / 0x10000);
const SINES = /* @__PURE__ */ tabulate(128, (phase) => Math.round(127 * Math.sin((phase * Math.PI) / 64)));

/** A voice's volume is a factor in 128ths, where 127 stands for 128, and a divider of 1, 2, 4 or 16. */
const GAINS = /* @__PURE__ */ tabulate(1 - SILENCE, (attenuation) => {
  const divider = attenuation > 240 ? 16 : attenuation > 120 ? 4 : attenuation > 60 ? 2 : 1;
  const factor = 128 * divider * 10 ** (-attenuation / 200);
  return (factor >= 127 ? 128 : Math.min(126, Math.round(factor))) / 128 / divider;
});

/** Velocity, volume, expression and sustain scale the amplitude by their square. */
export function squaredLevel(volume: number): number {
  return SQUARED_LEVELS[Math.min(volume, 127)] | 0;
}

/** The volume that an archive gives a whole sequence scales the amplitude in proportion. */
export function linearLevel(volume: number): number {
  return volume === 0 ? MUTED : Math.round(200 * Math.log10(Math.min(volume, 127) / 127)) | 0;
}

/** The amplitude, from 0 to 1, that the hardware gives a level. */
export function gainAt(level: number): number {
  return GAINS[level >= 0 ? 0 : -Math.max(SILENCE, level)];
}

/** The counts from one sample of a wave to the next, when it is raised by `pitch`. */
export function pitchedTimer(timer: number, pitch: number): number {
  const octaves = Math.floor(-pitch / OCTAVE);
  const period = Math.floor(timer * PERIODS[-pitch - octaves * OCTAVE] * 2 ** octaves);
  return Math.max(0x10, Math.min(0xffff, period));
}

/** From -127 to 127, over 128 phases. */
export function sine(phase: number): number {
  return SINES[phase] | 0;
}

export function attackFactor(attack: number): number {
  return attack < 109 ? 255 - attack : (FAST_ATTACKS[attack - 109] ?? 0);
}

/** How far a decay or release falls each frame, in 128ths of a level. */
export function fallRate(rate: number): number {
  if (rate >= 127) return 0xffff;
  if (rate === 126) return 0x3c00;
  return rate < 50 ? rate * 2 + 1 : Math.floor(0x1e00 / (126 - rate));
}
