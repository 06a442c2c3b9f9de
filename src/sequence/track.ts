import { grouped, hex } from "../core/error.ts";
import { LIMITS } from "../core/limits.ts";
import { type Command, isVariableOpcode, narrow } from "./commands.ts";
import type { Driver } from "./driver.ts";
import { Part } from "./part.ts";
import type { VariableCommand } from "./variables.ts";

/** Calls and counted loops share one stack. */
const STACK_DEPTH = 3;
/** Each frame gives a track back this many of its steps, so that tiny waits cannot keep it busy without bound. */
const STEPS_A_FRAME = 32;

/** One of a sequence's sixteen threads of commands. */
export class Track {
  readonly number: number;
  readonly part: Part;
  /** A track that has ended cannot be opened again. */
  state: "unopened" | "running" | "ended" = "unopened";
  /** The result of its last comparison. */
  condition: boolean = true;
  private readonly driver: Driver;
  private offset: number = 0;
  /** Ticks until its next command. A negative wait never ends. */
  private wait: number = 0;
  private waitsForNotes: boolean = true;
  /** After a note of length 0 it waits for its voices to end: the ticks of that so far. */
  private awaited: number | undefined;
  /** A count of 0 repeats for ever. */
  private readonly stack: { readonly offset: number; count: number }[] = [];
  private steps: number = LIMITS.sequenceSteps;
  private stepsFrame: number = 0;

  constructor(driver: Driver, number: number) {
    this.driver = driver;
    this.number = number;
    this.part = new Part(driver, number);
  }

  /** Whether it waits for something that will not come. */
  get isStuck(): boolean {
    if (this.awaited === undefined) return this.wait < 0;
    return this.driver.voices.all.some((voice) => voice.isHeld && voice.track === this.number && voice.isEndless);
  }

  /** How far it is through its wait, as a number that stays the same once it is stuck. */
  get waitState(): number {
    return this.awaited === undefined || this.isStuck ? this.wait : ~this.awaited;
  }

  open(offset: number): void {
    if (this.state === "ended") return;
    this.part.letGo();
    this.state = "running";
    this.offset = offset;
  }

  /** Where it stands, as numbers that are the same whenever it stands there again. */
  describe(add: (value: number) => void): void {
    add((this.offset << 5) | (this.number << 1) | Number(this.waitsForNotes));
    for (const { offset, count } of this.stack) add((offset << 8) | count);
  }

  tick(): void {
    const { driver } = this;
    if (this.awaited !== undefined) {
      this.awaited++;
      if (driver.voices.heldBy(this.number).length > 0) return;
      this.awaited = undefined;
    }
    if (this.wait > 0) this.wait--;
    if (this.wait !== 0) return;
    this.steps = Math.min(LIMITS.sequenceSteps, this.steps + (driver.frame - this.stepsFrame) * STEPS_A_FRAME);
    this.stepsFrame = driver.frame;
    while (this.wait === 0 && this.awaited === undefined && this.state === "running") {
      const command = driver.commandAt(this.offset);
      if (!command) this.fail(`reaches ${hex(this.offset)}, where the events have no whole command`);
      else if (this.steps-- > 0) this.run(command);
      else this.fail(`loops with no wait, or hardly any, for over ${grouped(LIMITS.sequenceSteps)} commands`);
    }
  }

  private run(command: Command): void {
    const { driver } = this;
    const { type, subject, operand } = command;
    this.offset = command.next;
    driver.commandsRun++;
    // A random number is drawn even for a command that its condition skips.
    const value = narrow(driver.variables.evaluate(operand), command.width);
    if (command.isConditional && !this.condition) {
      driver.listener?.skipped?.(command);
      return;
    }
    driver.listener?.command(this, command, value);
    switch (type) {
      case "note":
        this.playNote(command, value);
        break;
      case "rest":
        this.wait = value;
        break;
      case "noteWait":
        this.waitsForNotes = (value & 1) === 1;
        break;
      case "tempo":
        driver.tempo = value;
        break;
      case "mainVolume":
        driver.volume = value;
        break;
      case "allocateTracks":
        driver.allocate(value);
        break;
      case "openTrack":
        if (subject !== this.number) driver.open(subject, value);
        break;
      case "jump":
        this.jump(value);
        break;
      case "call":
        this.push(0);
        this.offset = value;
        break;
      case "return":
        this.offset = this.stack.pop()?.offset ?? this.offset;
        break;
      case "loopStart":
        this.push(value);
        break;
      case "loopEnd":
        this.repeat();
        break;
      case "end":
        this.end();
        break;
      case "unknown":
        driver.score.warn(`track ${this.number} has the unknown command ${hex(command.opcode)}, which was skipped`);
        break;
      default:
        if (isVariableOpcode(command.opcode)) {
          const isChance = driver.variables.isChance(operand);
          this.condition = driver.variables.apply(type as VariableCommand, subject, value, isChance) ?? this.condition;
        } else this.part.set(type, value);
    }
  }

  private playNote({ opcode, subject: velocity }: Command, length: number): void {
    const { part } = this;
    const key = part.play(opcode, velocity, length);
    if (!part.isMuted) this.driver.listener?.note(this, key, velocity, part.isTied ? 0 : length);
    if (!this.waitsForNotes) return;
    this.wait = length;
    if (length === 0) this.awaited = 0;
  }

  private jump(offset: number): void {
    if (offset < this.offset) this.driver.listener?.wentBack?.(this);
    this.offset = offset;
  }

  private push(count: number): void {
    if (this.stack.length < STACK_DEPTH) this.stack.push({ offset: this.offset, count });
    else this.fail(`overflows its stack of ${STACK_DEPTH} calls and loops`);
  }

  private repeat(): void {
    const loop = this.stack.at(-1);
    if (!loop) return;
    if (loop.count === 0) this.jump(loop.offset);
    else if (--loop.count > 0) this.offset = loop.offset;
    else this.stack.pop();
  }

  private end(): void {
    this.part.letGo();
    this.state = "ended";
    this.driver.listener?.ended?.(this);
  }

  private fail(reason: string): void {
    this.driver.score.warn(`track ${this.number} ${reason}, and was ended there`);
    this.end();
  }
}
