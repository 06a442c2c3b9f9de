const { fround } = Math;

/** A change of volume between two samples. The volumes at its ends are held from `from` and up to `to`. */
export interface Envelope {
  readonly startVolume: number;
  readonly endVolume: number;
  /** A key of `CURVES`; any other is a straight line. */
  readonly shape: string;
  /** `-Infinity` and `Infinity` until another envelope of the channel takes over. */
  from: number;
  readonly start: number;
  readonly end: number;
  to: number;
}

/** 50 dB, as a power of e. */
const DECAY = /* @__PURE__ */ fround(-2.5 * Math.LN10);
const PI = /* @__PURE__ */ fround(Math.PI);

const exponential = (x: number): number => Math.exp(fround(DECAY * fround(1 - x)));
const halfCosine = (x: number): number => (1 - fround(Math.cos(fround(x * PI)))) / 2;

/** Each rises from 0 to 1. They round as 32-bit floats do, to agree with vgmstream. */
const CURVES: Readonly<Partial<Record<string, (x: number) => number>>> = {
  "{": exponential,
  "}": exponential,
  E: exponential,
  "(": halfCosine,
  ")": halfCosine,
  H: halfCosine,
  L: (x) => 1 - fround(Math.exp(fround(DECAY * x))),
  Q: (x) => Math.sin(fround(x * PI) / 2),
  p: (x) => 1 - fround(Math.sqrt(fround(1 - x))),
  P: (x) => 1 - fround(fround(1 - x) ** 2),
};

/** Where an envelope begins after the one before has ended, an open end of either stops at the other. */
export function handOver(earlier: Envelope, later: Envelope): void {
  const isOpen = earlier.to === Infinity;
  const meeting = later.from > -Infinity ? later.from : isOpen ? earlier.end : earlier.to;
  if (meeting < earlier.end || meeting > later.start) return;
  if (isOpen) earlier.to = meeting;
  later.from = meeting;
}

/** Scales `plane`, whose first sample is at `position`. */
export function applyEnvelope(envelope: Envelope, plane: Float32Array, position: number): void {
  const [startVolume, endVolume] = [fround(envelope.startVolume), fround(envelope.endVolume)];
  const [from, start, end, to] = [envelope.from, envelope.start, envelope.end, envelope.to].map((sample) =>
    Math.max(0, Math.min(plane.length, sample - position)),
  );
  scale(plane.subarray(from, start), startVolume);
  scale(plane.subarray(end, to), endVolume);
  const curve = CURVES[envelope.shape];
  const length = fround(envelope.end - envelope.start);
  const lowest = Math.min(startVolume, endVolume);
  const range = fround(Math.abs(endVolume - startVolume));
  for (let n = start; n < end; n++) {
    // A fall is a rise played backwards.
    const x = fround(
      fround(startVolume < endVolume ? position + n - envelope.start : envelope.end - position - n) / length,
    );
    const gain = curve && x > fround(0.0001) && x < fround(0.9999) ? fround(curve(x)) : x;
    plane[n] *= fround(lowest + fround(range * gain));
  }
}

export function scale(plane: Float32Array, volume: number): void {
  if (volume !== 1) for (let n = 0; n < plane.length; n++) plane[n] *= volume;
}
