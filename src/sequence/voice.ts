import { FRAME_COUNTS, gainAt, MUTED, pitchedTimer, SEMITONE, SILENCE, sine, squaredLevel } from "./curves.ts";
import { Envelope } from "./envelope.ts";
import type { Patch } from "./instruments.ts";
import type { Wave } from "./waves.ts";

/** A track's low-frequency oscillator. `target` is 0 for pitch, 1 for volume and 2 for pan. */
export interface Modulation {
  readonly target: number;
  readonly speed: number;
  readonly depth: number;
  readonly range: number;
  /** In frames. */
  readonly delay: number;
}

export const NO_MODULATION: Modulation = { target: 0, speed: 16, depth: 0, range: 1, delay: 0 };
/** The length of a note that lasts until its wave ends or its track lets go. */
export const UNTIMED = -1;
const ONE_SHOT_RELEASE = 0xff;
const RELEASED_PRIORITY = 1;

/**
 * One of the console's sixteen voices. It keeps its place in its wave by the console's clock, whatever the output
 * rate, so that a sequence can be run without mixing it.
 */
export class Voice {
  /** What it plays; `undefined` while it is free. */
  wave: Wave | undefined;
  /** The number of the track that started it. */
  track: number = 0;
  /** Whether that track still controls it. */
  isHeld: boolean = false;
  /** Later notes have higher numbers. */
  serial: number = 0;
  priority: number = 0;
  key: number = 0;
  velocity: number = 0;
  /** Ticks left until its release. */
  length: number = 0;
  readonly envelope: Envelope = new Envelope();

  // What its track last told it.
  trackLevel: number = 0;
  trackPitch: number = 0;
  trackPan: number = 0;
  modulation: Modulation = NO_MODULATION;

  // What the hardware plays in this frame.
  /** The place in the wave at the start of the frame; negative while it starts up. */
  position: number = 0;
  timer: number = 0;
  gain: number = 0;
  pan: number = 0;

  private rootKey: number = 0;
  private tonePan: number = 0;
  private sweepPitch: number = 0;
  private sweepLength: number = 0;
  private swept: number = 0;
  private sweepsByTick: boolean = false;
  private modulationWaited: number = 0;
  private modulationPhase: number = 0;
  /** The pitch that `timer` was worked out for. */
  private pitch: number | undefined;
  private hasRunOut: boolean = false;

  get isReleased(): boolean {
    return this.envelope.stage === "release";
  }

  /** Whether it will go on until its track does something about it. */
  get isEndless(): boolean {
    return this.length === UNTIMED && this.isSustained;
  }

  /** Whether only a release can end it. */
  get isSustained(): boolean {
    return this.wave !== undefined && this.wave.loopLength > 0 && !this.isReleased;
  }

  start({ tone, wave }: Patch, length: number): void {
    const { envelope } = this;
    const isOneShot = tone.release === ONE_SHOT_RELEASE;
    envelope.attack = tone.attack;
    envelope.decay = tone.decay;
    envelope.sustain = tone.sustain;
    envelope.release = isOneShot ? 0 : tone.release;
    envelope.start();
    this.wave = wave;
    this.isHeld = true;
    this.length = isOneShot ? UNTIMED : length;
    this.rootKey = tone.rootKey;
    this.tonePan = tone.pan - 64;
    this.position = -wave.delay;
    // Until its first frame it counts as loud, so that it is the last to be stolen.
    this.gain = 1;
    this.pitch = undefined;
    this.modulationWaited = this.modulationPhase = 0;
    this.hasRunOut = this.sweepsByTick = false;
  }

  /** Glides from `pitch` away to the note's own: over the note's `length` in ticks, or at the speed of `time`. */
  sweep(pitch: number, time: number, length: number): void {
    this.sweepPitch = pitch;
    this.swept = 0;
    this.sweepLength = time === 0 ? length : (time * time * Math.abs(pitch)) >> 11;
    if (time === 0) this.sweepsByTick = true;
  }

  release(): void {
    this.priority = RELEASED_PRIORITY;
    this.envelope.stage = "release";
  }

  /** One tick of its track. */
  tick(): void {
    if (this.length > 0) this.length--;
    if (this.sweepsByTick && this.swept < this.sweepLength) this.swept++;
  }

  /** Moves past the frame that has just been played. */
  advance(): void {
    const { wave } = this;
    if (!wave) return;
    // The hardware plays a frame behind the driver, which so learns late that a wave has ended.
    this.hasRunOut = this.position >= wave.end;
    this.position += FRAME_COUNTS / this.timer;
    if (wave.loopLength > 0 && this.position >= wave.end) this.position = wrap(this.position, wave);
  }

  /** Works out what the hardware plays in the coming frame. `sequenceLevel` is the archive's volume. */
  update(sequenceLevel: number): void {
    const { wave, envelope } = this;
    if (!wave) return;
    envelope.step();
    let level = squaredLevel(this.velocity) + envelope.level + this.trackLevel + sequenceLevel;
    let pitch = (this.key - this.rootKey) * SEMITONE + this.trackPitch + this.nextSweep();
    let pan = 64 + this.tonePan + this.trackPan;
    const swing = this.nextSwing();
    const { target } = this.modulation;
    if (target === 0) pitch += swing >> 8;
    else if (target === 1 && level > MUTED) level += (swing * 60) >> 14;
    else if (target === 2) pan += swing >> 8;

    if (this.hasRunOut || (this.isReleased && level <= SILENCE)) {
      this.wave = undefined;
      this.isHeld = false;
      this.priority = this.gain = 0;
      return;
    }
    this.gain = gainAt(level);
    this.pan = Math.max(0, Math.min(127, pan));
    if (pitch === this.pitch) return;
    this.pitch = pitch;
    this.timer = pitchedTimer(wave.timer, pitch) & (wave.kind === "square" ? 0xfffc : 0xffff);
  }

  private nextSweep(): number {
    if (this.sweepPitch === 0 || this.swept >= this.sweepLength) return 0;
    const pitch = ((this.sweepPitch * (this.sweepLength - this.swept)) / this.sweepLength) | 0;
    if (!this.sweepsByTick) this.swept++;
    return pitch;
  }

  private nextSwing(): number {
    const { speed, depth, range, delay } = this.modulation;
    if (this.modulationWaited < delay) {
      this.modulationWaited++;
      return 0;
    }
    const swing = depth === 0 ? 0 : (sine(this.modulationPhase >> 2) * depth * range) | 0;
    this.modulationPhase = (this.modulationPhase + speed) & 0x1ff;
    return swing;
  }
}

/** Brings a position at or past the end of a looped wave back into its loop. */
export function wrap(position: number, { end, loopLength }: Wave): number {
  return position - loopLength * (Math.floor((position - end) / loopLength) + 1);
}
