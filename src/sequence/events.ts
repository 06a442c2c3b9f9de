import { ByteWriter } from "../core/byte-writer.ts";
import { hex, RomwaveError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import { didYouMean } from "../core/names.ts";
import {
  COMMANDS,
  type Command,
  type CommandName,
  decodeCommand,
  isVariableOpcode,
  type Operand,
  PREFIX,
  type Width,
} from "./commands.ts";
import { checked } from "./fields.ts";
import type { VariableCommand } from "./variables.ts";

/** The name of a label. A number is an offset that lies outside the events, and is written as it is. */
export type Target = string | number;

type PlainCommand = "loopEnd" | "return" | "end";
type ValueCommand = Exclude<CommandName, VariableCommand | PlainCommand | "openTrack" | "jump" | "call">;

/** A command. With `conditional`, it runs only if the track's last comparison held. */
export type CommandEvent = { conditional?: boolean } & (
  | { type: "note"; key: number; velocity: number; length: Operand }
  | { type: ValueCommand; value: Operand }
  | { type: VariableCommand; variable: number; value: Operand }
  | { type: "openTrack"; track: number; target: Target }
  | { type: "jump" | "call"; target: Target }
  | { type: PlainCommand }
);

/** A command, a place that others refer to, or bytes that are no known command or are never reached. */
export type SequenceEvent = CommandEvent | { type: "label"; name: string } | { type: "data"; bytes: Uint8Array };

const RANGES = {
  u8: [0, 0xff],
  i8: [-0x80, 0x7f],
  u16: [0, 0xffff],
  i16: [-0x8000, 0x7fff],
  varint: [0, 0xffffffff],
} as const;
const MAX_OFFSET = 0xffffff;

export function targetAt(offset: number, bytes: Uint8Array): Target {
  return offset >= 0 && offset < bytes.length ? `at_${offset.toString(16)}` : offset;
}

/** Follows the flow from each of `starts`, since what comes after a jump need not be commands. */
function reachable(bytes: Uint8Array, starts: readonly number[]): Map<number, Command> {
  const commands = new Map<number, Command>();
  const pending = [...starts];
  for (let offset = pending.pop(); offset !== undefined; offset = pending.pop()) {
    const command = commands.has(offset) ? undefined : decodeCommand(bytes, offset);
    if (!command) continue;
    checkLimit("sequenceEvents", commands.set(offset, command).size, "events");
    if (command.width === "offset") pending.push(command.operand as number);
    if (command.isConditional || !["jump", "return", "end"].includes(command.type)) pending.push(command.next);
  }
  return commands;
}

/** All of `bytes` as events in stored order, with a label at each of `entries` and at each target. */
export function readEvents(bytes: Uint8Array, entries: readonly number[] | undefined): SequenceEvent[] {
  const commands = reachable(bytes, entries ?? [0]);
  const targets = [...commands.values()].flatMap(({ width, operand }) => (width === "offset" ? [operand] : []));
  const labels = new Set([...(entries ?? []), ...targets]);
  const isBoundary = (offset: number): boolean => commands.has(offset) || labels.has(offset);
  const events: SequenceEvent[] = [];
  for (let offset = 0; offset < bytes.length; ) {
    if (labels.has(offset)) events.push({ type: "label", name: String(targetAt(offset, bytes)) });
    const command = commands.get(offset);
    let end = offset + 1;
    while (end < (command?.next ?? bytes.length) && !isBoundary(end)) end++;
    if (command && end < command.next) {
      const detail = `a jump leads into the middle of the command at event offset ${hex(offset)}`;
      throw new RomwaveError("unsupported", detail, { hint: "it can be played, but not edited" });
    }
    events.push((command && eventOf(command, bytes)) ?? { type: "data", bytes: bytes.slice(offset, end) });
    offset = end;
  }
  return events;
}

function eventOf(command: Command, bytes: Uint8Array): CommandEvent | undefined {
  const { type, opcode, width, subject, operand, isConditional } = command;
  if (type === "unknown") return undefined;
  return {
    type,
    ...(type === "openTrack" && { track: subject }),
    ...(isVariableOpcode(opcode) && { variable: subject }),
    ...(type === "note"
      ? { key: opcode, velocity: subject, length: operand }
      : width === "offset"
        ? { target: targetAt(operand as number, bytes) }
        : width !== "none" && { value: operand }),
    ...(isConditional && { conditional: true }),
  } as CommandEvent;
}

/** The bytes of `events`, and where each target lies in them. */
export function writeEvents(events: readonly SequenceEvent[]): {
  bytes: Uint8Array;
  offsetOf(target: Target): number;
} {
  const writer = new ByteWriter();
  const labels = new Map<string, number>();
  const references: [position: number, target: Target][] = [];
  for (const [index, event] of events.entries()) {
    if (event.type === "data") writer.bytes(event.bytes);
    else if (event.type === "label") {
      if (labels.has(event.name)) throw new RomwaveError("option", `there are two labels "${event.name}"`);
      labels.set(event.name, writer.position);
    } else {
      writeCommand(writer, event, `event ${index} (${event.type})`);
      if ("target" in event) references.push([writer.position - 3, event.target]);
    }
  }
  const offsetOf = (target: Target): number => {
    const offset = typeof target === "number" ? target : labels.get(target);
    if (offset !== undefined) return offset;
    const hint = didYouMean(String(target), labels.keys());
    throw new RomwaveError("option", `there is no label "${target}"`, { hint });
  };
  for (const [position, target] of references) {
    const offset = checked(offsetOf(target), "the offset of a target", MAX_OFFSET);
    writer.at(position).u8(offset, offset >> 8, offset >> 16);
  }
  return { bytes: writer.finish(), offsetOf };
}

function writeCommand(writer: ByteWriter, event: CommandEvent, what: string): void {
  if (event.type !== "note" && !Object.hasOwn(COMMANDS, event.type)) {
    const hint = didYouMean(String(event.type), ["note", ...Object.keys(COMMANDS)]);
    throw new RomwaveError("option", `${what} is of no known type`, { hint });
  }
  const [opcode, width]: readonly [number, Width] =
    event.type === "note" ? [checked(event.key, `the key of ${what}`, 0x7f), "varint"] : COMMANDS[event.type];
  const fields: { type: string; value?: Operand; variable?: number; track?: number; target?: Target } = event;
  const operand = event.type === "note" ? event.length : fields.value;
  if (event.conditional) writer.u8(PREFIX.conditional);
  if (typeof operand === "object") writer.u8("random" in operand ? PREFIX.random : PREFIX.variable);
  writer.u8(opcode);
  if (event.type === "note") writer.u8(checked(event.velocity, `the velocity of ${what}`, 0xff));
  if (event.type === "openTrack") writer.u8(checked(event.track, `the track of ${what}`, 0xff));
  if (isVariableOpcode(opcode)) writer.u8(checked(fields.variable, `the variable of ${what}`, 0xff));
  if (width === "offset") {
    if (fields.target === undefined) throw new RomwaveError("option", `${what} has no target`);
    writer.fill(3);
  } else if (width !== "none") {
    writeOperand(writer, operand, width, `the ${event.type === "note" ? "length" : "value"} of ${what}`);
  }
}

function writeOperand(
  writer: ByteWriter,
  operand: Operand | undefined,
  width: keyof typeof RANGES,
  what: string,
): void {
  if (typeof operand === "object") {
    if ("random" in operand) writer.u16(...[0, 1].map((end) => checked(operand.random[end], what, 0x7fff, -0x8000)));
    else writer.u8(checked(operand.variable, what, 0xff));
    return;
  }
  const value = checked(operand, what, RANGES[width][1], RANGES[width][0]);
  if (width === "varint") {
    for (let shift = 28; shift > 0; shift -= 7) if (value >>> shift) writer.u8(0x80 | (value >>> shift));
    writer.u8(value & 0x7f);
  } else if (width.endsWith("8")) writer.u8(value);
  else writer.u16(value);
}
