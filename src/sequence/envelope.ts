import { attackFactor, fallRate, SILENCE, squaredLevel } from "./curves.ts";

/** An envelope keeps seven more bits than a level has. */
const FRACTION_BITS = 7;

/** Attack, decay, sustain and release, stepped once a frame. The four settings run from 0 to 127. */
export class Envelope {
  stage: "attack" | "decay" | "sustain" | "release" = "release";
  attack: number = 127;
  decay: number = 127;
  sustain: number = 127;
  release: number = 127;
  private fine: number = 0;

  get level(): number {
    return this.fine >> FRACTION_BITS;
  }

  start(): void {
    this.stage = "attack";
    this.fine = SILENCE << FRACTION_BITS;
  }

  step(): void {
    if (this.stage === "attack") {
      this.fine = -((-this.fine * attackFactor(this.attack)) >> 8) | 0;
      if (this.fine === 0) this.stage = "decay";
    } else if (this.stage === "decay") {
      const floor = squaredLevel(this.sustain) << FRACTION_BITS;
      this.fine = Math.max(floor, this.fine - fallRate(this.decay));
      if (this.fine === floor) this.stage = "sustain";
    } else if (this.stage === "release") this.fine -= fallRate(this.release);
  }
}
