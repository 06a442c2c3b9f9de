import { type Command, isVariableOpcode } from "./commands.ts";
import type { Driver, Listener } from "./driver.ts";
import type { Track } from "./track.ts";

/** In ticks. The tick at `end` does again what the tick at `start` did. */
export interface TickLoop {
  readonly start: number;
  readonly end: number;
}

/** Commands whose value decides when the next ones run. */
const TIMING: readonly Command["type"][] = ["note", "rest", "loopStart"];
/** How many of a track's own states are remembered, in looking for its own loop. */
const MAX_TRACK_STATES = 4096;

/** Sums numbers up in 53 bits. */
class Digest {
  private low: number = 0;
  private high: number = 0;

  readonly add = (value: number): void => {
    const low = Math.imul(this.low ^ value, 0x9e3779b1) + 1;
    const high = Math.imul(this.high + value + 1, 0x85ebca6b);
    this.low = low ^ (low >>> 15);
    this.high = high ^ (high >>> 13);
  };

  /** The sum so far, after which it starts again. */
  take(): number {
    const sum = (this.high >>> 11) * 2 ** 32 + (this.low >>> 0);
    this.low = this.high = 0;
    return sum;
  }
}

/**
 * A sequence loops when all that steers it comes round again: each track's place, wait and stack, the tempo, the
 * conditions and the variables. No jump alone shows that, since it may be conditional, or one track's among many.
 */
export class LoopFinder implements Listener {
  /** The frame of each tick. */
  readonly frames: number[] = [];
  /** The numbers of the tracks that have played a note. */
  readonly sounding: Set<number> = new Set();
  lastNoteTick: number = -1;
  private readonly driver: Driver;
  private readonly digest: Digest = new Digest();
  /** For each tick, a digest of what it did that another pass might not, and of where it left the tracks. */
  private readonly trace: number[] = [];
  /** The tick at which each state was first seen. States are taken only after a jump back. */
  private readonly states: Map<number, number> = new Map();
  private readonly trackStates: Map<number, number>[];
  private readonly trackLoops: (TickLoop | undefined)[] = [];
  private readonly jumped: Set<Track> = new Set();
  /** Marks the commands that have run, by where they end. */
  private readonly visited: Uint8Array;
  private cycle: TickLoop | undefined;
  /** The conditional commands, by where they end, with whether they ran when first met. */
  private readonly firstOutcomes: Map<number, boolean> = new Map();
  /** Those that have gone only that way so far. */
  private readonly oneSided: Set<number> = new Set();
  private hasChanceTiming: boolean = false;

  constructor(driver: Driver) {
    this.driver = driver;
    this.trackStates = driver.tracks.map(() => new Map());
    this.visited = new Uint8Array(driver.score.events.length + 1);
  }

  /** The loop, when running on could not change it. A repeat proves nothing while chance may find a new way. */
  get certainLoop(): TickLoop | undefined {
    const isUpToChance = this.hasChanceTiming || this.driver.variables.hasComparedChance;
    return isUpToChance && this.oneSided.size > 0 ? undefined : this.likelyLoop;
  }

  /** Tracks with random waits fall into step only by luck, so their own loops count. */
  get likelyLoop(): TickLoop | undefined {
    return this.hasChanceTiming && this.firstOutcomes.size === 0 ? this.longestTrackLoop : this.cycle;
  }

  /** The longest of the tracks' own loops, from when all have reached theirs. */
  get longestTrackLoop(): TickLoop | undefined {
    let start = 0;
    let length = 0;
    for (const track of this.driver.tracks) {
      if (track.state !== "running" || track.isStuck) continue;
      const loop = this.trackLoops[track.number];
      if (!loop) return undefined;
      start = Math.max(start, loop.start);
      length = Math.max(length, loop.end - loop.start);
    }
    return length > 0 && start + length < this.frames.length ? { start, end: start + length } : undefined;
  }

  command(track: Track, { type, opcode, width, operand, isConditional, next }: Command, value: number): void {
    if (!this.visited[next]) {
      this.visited[next] = 1;
      // Something new is being played, so what seemed to be the loop was not all of it.
      this.cycle = this.trackLoops[track.number] = undefined;
    }
    if (isConditional) this.noteOutcome(next, true);
    else if (typeof operand === "number") return;
    if (this.driver.variables.isChance(operand)) this.hasChanceTiming ||= TIMING.includes(type);
    else if (width !== "offset" && !isVariableOpcode(opcode)) this.digest.add(next ^ (value << 16));
  }

  skipped({ next }: Command): void {
    this.noteOutcome(next, false);
  }

  note(track: Track): void {
    this.sounding.add(track.number);
    this.lastNoteTick = this.driver.tick;
  }

  wentBack(track: Track): void {
    this.jumped.add(track);
  }

  ticked(): void {
    const { driver, digest } = this;
    this.frames.push(driver.frame);
    digest.add(driver.tempo);
    for (const track of driver.tracks) {
      if (track.state !== "running") continue;
      track.describe(digest.add);
      digest.add(track.waitState);
    }
    this.trace.push(digest.take());
    if (this.jumped.size === 0) return;
    for (const track of this.jumped) this.findTrackLoop(track);
    this.jumped.clear();
    digest.add(driver.tempo);
    for (const track of driver.tracks) if (track.state === "running") digest.add(track.waitState);
    const earlier = this.firstSeen(this.states, driver.tracks);
    if (earlier < driver.tick) this.cycle ??= this.earliest(earlier, driver.tick);
  }

  private noteOutcome(command: number, hasRun: boolean): void {
    const first = this.firstOutcomes.get(command);
    if (first === undefined) {
      this.firstOutcomes.set(command, hasRun);
      this.oneSided.add(command);
    } else if (first !== hasRun) this.oneSided.delete(command);
  }

  private findTrackLoop(track: Track): void {
    const states = this.trackStates[track.number];
    if (this.trackLoops[track.number] || states.size >= MAX_TRACK_STATES) return;
    const { tick } = this.driver;
    const earlier = this.firstSeen(states, [track]);
    // Its first jump back came at the end of its first pass.
    const start = Math.max(0, earlier - (tick - earlier));
    if (earlier < tick) this.trackLoops[track.number] = { start, end: start + tick - earlier };
  }

  /** The tick at which these tracks, the variables and what is already in the digest were first as they are now. */
  private firstSeen(states: Map<number, number>, tracks: readonly Track[]): number {
    const { driver, digest } = this;
    driver.variables.describe(digest.add);
    for (const track of tracks) {
      if (track.state !== "running") continue;
      track.describe(digest.add);
      digest.add(Number(track.condition));
    }
    const state = digest.take();
    const first = states.get(state) ?? driver.tick;
    states.set(state, first);
    return first;
  }

  /** Moves a loop back for as long as the ticks before its start and its end were alike. */
  private earliest(start: number, end: number): TickLoop {
    let back = 0;
    while (back < start && this.trace[start - back - 1] === this.trace[end - back - 1]) back++;
    return { start: start - back, end: end - back };
  }
}
