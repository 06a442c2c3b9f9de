import type { Loop } from "../core/descriptor.ts";
import { counted } from "../core/error.ts";
import { LIMITS } from "../core/limits.ts";
import { FRAME_HZ, SILENCE } from "./curves.ts";
import { Driver, type Score } from "./driver.ts";
import { LoopFinder, type TickLoop } from "./loop-finder.ts";
import type { Voice } from "./voice.ts";

/** What a run without mixing shows of a sequence. */
export interface Survey {
  /** Its length: to the end of its loop, or until its last note has rung out. */
  readonly frames: number;
  /** In frames. */
  readonly loop: Loop | undefined;
  /** The ticks up to the end of its loop or of its commands. */
  readonly ticks: number;
  readonly tickLoop: TickLoop | undefined;
  /** The numbers of the tracks that play notes. */
  readonly stems: readonly number[];
}

const MAX_FRAMES = /* @__PURE__ */ Math.floor(LIMITS.sequenceSeconds * FRAME_HZ);
/** A note that is held for ever has no period, and is given a loop of about two seconds. */
const HELD_LOOP_FRAMES = 384;

/** Finds the length and the loop. */
export function survey(score: Score): Survey {
  const driver = new Driver(score);
  const finder = new LoopFinder(driver);
  driver.listener = finder;
  do driver.step();
  while (!driver.isAtRest && !finder.certainLoop && !isAtLimit(driver));
  driver.listener = undefined;

  const stems = [...finder.sounding].sort((a, b) => a - b);
  const unlooped = { stems, ticks: driver.tick - 1, tickLoop: undefined, loop: undefined };
  if (driver.isAtRest) {
    const hasEnded = driver.tracks.every(({ state }) => state !== "running");
    const isHeld = ringOut(driver);
    const loop = isHeld ? { start: driver.frame, end: driver.frame + HELD_LOOP_FRAMES } : undefined;
    while (loop && driver.frame < loop.end) driver.step();
    return { ...unlooped, ticks: hasEnded ? unlooped.ticks : driver.tick, loop, frames: driver.frame };
  }
  const tickLoop = finder.likelyLoop ?? finder.longestTrackLoop;
  if (!tickLoop) {
    warnOfLimit(driver);
    return { ...unlooped, frames: driver.frame };
  }
  if (!finder.likelyLoop) score.warn("its tracks do not come back into step, so the loop is that of the longest");
  // An effect may idle in a loop once it has played, until the game stops it.
  if (stems.length > 0 && finder.lastNoteTick <= tickLoop.start) {
    const replay = new Driver(score);
    while (replay.tick <= tickLoop.start) replay.step();
    if (!ringOut(replay)) return { ...unlooped, ticks: replay.tick, frames: replay.frame };
  }
  const start = finder.frames[tickLoop.start];
  const end = Math.max(start + 1, finder.frames[tickLoop.end]);
  return { stems, ticks: tickLoop.end, tickLoop, loop: { start, end }, frames: end };
}

function isAtLimit({ frame, tick, commandsRun }: Driver): boolean {
  return frame >= MAX_FRAMES || tick >= LIMITS.sequenceTicks || commandsRun >= LIMITS.sequenceCommands;
}

function warnOfLimit({ score, frame, tick }: Driver): void {
  const limit =
    frame >= MAX_FRAMES
      ? counted(LIMITS.sequenceSeconds, "second")
      : tick >= LIMITS.sequenceTicks
        ? counted(LIMITS.sequenceTicks, "tick")
        : counted(LIMITS.sequenceCommands, "command");
  score.warn(`it neither ends nor loops, and was stopped at the limit of ${limit}`);
}

/** Runs on, with no more notes to come, until each has died or will never change. Says whether any still sounds. */
function ringOut(driver: Driver): boolean {
  const isAudible = ({ wave, envelope }: Voice): boolean =>
    wave !== undefined && (envelope.stage === "attack" || envelope.level > SILENCE);
  const isChanging = (voice: Voice): boolean =>
    isAudible(voice) && !(voice.envelope.stage === "sustain" && (driver.tempo ? voice.isEndless : voice.isSustained));
  while (driver.voices.all.some(isChanging)) {
    if (isAtLimit(driver)) {
      warnOfLimit(driver);
      return false;
    }
    driver.step();
  }
  return driver.voices.all.some(isAudible);
}
