import { type Command, narrow } from "./commands.ts";
import { MUTED, SEMITONE, squaredLevel } from "./curves.ts";
import type { Driver } from "./driver.ts";
import { type Modulation, NO_MODULATION, UNTIMED, type Voice } from "./voice.ts";

/** An envelope setting that leaves the instrument's own. */
const UNSET = 0xff;
const MUTE = { off: 0, release: 2, stop: 3 } as const;

/** How one track sounds: its settings, and the notes that it plays with them. */
export class Part {
  isTied: boolean = false;
  isMuted: boolean = false;
  private readonly driver: Driver;
  private readonly number: number;
  private program: number = 0;
  private volume: number = 127;
  private expression: number = 127;
  private pan: number = 64;
  private transpose: number = 0;
  private bend: number = 0;
  private bendRange: number = 2;
  private priority: number = 64;
  private attack: number = UNSET;
  private decay: number = UNSET;
  private sustain: number = UNSET;
  private release: number = UNSET;
  private sweep: number = 0;
  private hasPortamento: boolean = false;
  private portamentoKey: number = 60;
  private portamentoTime: number = 0;
  private modulation: Modulation = NO_MODULATION;

  constructor(driver: Driver, number: number) {
    this.driver = driver;
    this.number = number;
  }

  /** Runs a command that changes a setting. Switches go by their lowest bit alone. */
  set(type: Command["type"], value: number): void {
    switch (type) {
      case "volume":
      case "expression":
      case "pan":
      case "transpose":
      case "bend":
      case "bendRange":
      case "priority":
      case "attack":
      case "decay":
      case "sustain":
      case "release":
      case "sweep":
      case "portamentoTime":
        this[type] = value;
        break;
      case "program":
        if (value <= 0xffff) this.program = value & 0xffff;
        break;
      case "portamento":
        this.hasPortamento = (value & 1) === 1;
        break;
      case "portamentoKey":
        this.portamentoKey = (value + this.transpose) & 0xff;
        this.hasPortamento = true;
        break;
      case "tie":
        this.isTied = (value & 1) === 1;
        this.letGo();
        break;
      case "mute":
        this.mute(value);
        break;
      default: {
        const field = MODULATION_FIELDS[type];
        if (field) this.modulation = { ...this.modulation, [field]: value };
      }
    }
  }

  /** Plays a note, and returns its key after transposing. */
  play(storedKey: number, velocity: number, ticks: number): number {
    const key = Math.max(0, Math.min(127, storedKey + this.transpose));
    const length = ticks > 0 ? ticks : UNTIMED;
    const voice = this.isMuted ? undefined : (this.tiedVoice() ?? this.newVoice(key, length));
    if (voice) {
      const { envelope } = voice;
      voice.key = key;
      voice.velocity = velocity;
      if (this.attack !== UNSET) envelope.attack = this.attack;
      if (this.decay !== UNSET) envelope.decay = this.decay;
      if (this.sustain !== UNSET) envelope.sustain = this.sustain;
      if (this.release !== UNSET) envelope.release = this.release;
      const glide = this.hasPortamento ? (this.portamentoKey - key) * SEMITONE : 0;
      voice.sweep(narrow(this.sweep + glide, "i16"), this.portamentoTime, length);
    }
    this.portamentoKey = key;
    return key;
  }

  /** Passes its settings to one of its voices. A released note keeps those that it had. */
  control(voice: Voice): void {
    if (voice.isReleased) return;
    const level = squaredLevel(this.volume) + squaredLevel(this.expression) + squaredLevel(this.driver.volume);
    voice.trackLevel = Math.max(MUTED, level);
    voice.trackPitch = (this.bend * this.bendRange * SEMITONE) >> 7;
    voice.trackPan = narrow(this.pan - 64, "i8");
    voice.modulation = this.modulation;
  }

  /** Releases its notes, and leaves them to ring out by themselves. */
  letGo(): void {
    for (const voice of this.releaseAll()) voice.isHeld = false;
  }

  private releaseAll(): Voice[] {
    const voices = this.driver.voices.heldBy(this.number);
    for (const voice of voices) {
      this.control(voice);
      voice.release();
    }
    return voices;
  }

  private mute(mode: number): void {
    if (mode > MUTE.stop) return;
    this.isMuted = mode !== MUTE.off;
    if (mode === MUTE.release) this.releaseAll();
    if (mode !== MUTE.stop) return;
    for (const voice of this.releaseAll()) voice.envelope.release = 127;
    this.letGo();
  }

  private tiedVoice(): Voice | undefined {
    return this.isTied ? this.driver.voices.heldBy(this.number).sort((a, b) => b.serial - a.serial)[0] : undefined;
  }

  private newVoice(key: number, length: number): Voice | undefined {
    const { score, voices } = this.driver;
    const patch = score.instruments(this.program, key);
    const voice = patch && voices.claim(patch.wave.kind, score.priority + this.priority, this.number);
    if (patch) voice?.start(patch, this.isTied ? UNTIMED : length);
    return voice;
  }
}

const MODULATION_FIELDS: Partial<Record<Command["type"], keyof Modulation>> = {
  modulationTarget: "target",
  modulationSpeed: "speed",
  modulationDepth: "depth",
  modulationRange: "range",
  modulationDelay: "delay",
};
