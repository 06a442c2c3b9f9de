import { Voice } from "./voice.ts";
import type { Wave } from "./waves.ts";

/** The driver tries the voices in this order. */
const ORDER: readonly number[] = [4, 5, 6, 7, 2, 0, 3, 1, 8, 9, 10, 11, 14, 12, 15, 13];
/** Only voices 8 to 13 make square waves, and only 14 and 15 make noise. */
const CAPABLE: Readonly<Record<Wave["kind"], number>> = { sampled: 0xffff, square: 0x3f00, noise: 0xc000 };

/** The sixteen voices, and the driver's way of sharing them out. */
export class VoicePool {
  readonly all: readonly Voice[] = ORDER.map(() => new Voice());
  private readonly mask: number;
  private claims: number = 0;

  /** `mask` has a bit for each voice that may be used; 0 allows all. */
  constructor(mask: number) {
    this.mask = mask || 0xffff;
  }

  /** Takes the voice of the lowest priority, and of those the quietest, unless it outranks the new note. */
  claim(kind: Wave["kind"], priority: number, track: number): Voice | undefined {
    const allowed = this.mask & CAPABLE[kind];
    let best: Voice | undefined;
    for (const index of ORDER) {
      if (!(allowed & (1 << index))) continue;
      const voice = this.all[index];
      if (!best || (voice.priority - best.priority || voice.gain - best.gain) < 0) best = voice;
    }
    if (!best || best.priority > priority) return undefined;
    best.priority = priority & 0xff;
    best.track = track;
    best.serial = ++this.claims;
    return best;
  }

  /** The voices that a track controls. */
  heldBy(track: number): Voice[] {
    return this.all.filter((voice) => voice.isHeld && voice.track === track);
  }
}
