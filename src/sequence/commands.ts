import { ByteReader } from "../core/byte-reader.ts";

/** A number, one drawn from an inclusive range each time, or the value of a variable. */
export type Operand = number | { readonly random: readonly [number, number] } | { readonly variable: number };

/** How a command stores its last operand. A "varint" has seven bits a byte, the highest first. */
export type Width = "none" | "u8" | "i8" | "u16" | "i16" | "varint" | "offset";

export const PREFIX = { random: 0xa0, variable: 0xa1, conditional: 0xa2 } as const;

/** Each command's opcode and last operand. Opcodes below 0x80 are notes. */
export const COMMANDS = {
  rest: [0x80, "varint"],
  program: [0x81, "varint"],
  openTrack: [0x93, "offset"],
  jump: [0x94, "offset"],
  call: [0x95, "offset"],
  set: [0xb0, "i16"],
  add: [0xb1, "i16"],
  subtract: [0xb2, "i16"],
  multiply: [0xb3, "i16"],
  divide: [0xb4, "i16"],
  shift: [0xb5, "i16"],
  randomise: [0xb6, "i16"],
  equal: [0xb8, "i16"],
  atLeast: [0xb9, "i16"],
  greater: [0xba, "i16"],
  atMost: [0xbb, "i16"],
  less: [0xbc, "i16"],
  notEqual: [0xbd, "i16"],
  pan: [0xc0, "u8"],
  volume: [0xc1, "u8"],
  mainVolume: [0xc2, "u8"],
  transpose: [0xc3, "i8"],
  bend: [0xc4, "i8"],
  bendRange: [0xc5, "u8"],
  priority: [0xc6, "u8"],
  noteWait: [0xc7, "u8"],
  tie: [0xc8, "u8"],
  portamentoKey: [0xc9, "u8"],
  modulationDepth: [0xca, "u8"],
  modulationSpeed: [0xcb, "u8"],
  modulationTarget: [0xcc, "u8"],
  modulationRange: [0xcd, "u8"],
  portamento: [0xce, "u8"],
  portamentoTime: [0xcf, "u8"],
  attack: [0xd0, "u8"],
  decay: [0xd1, "u8"],
  sustain: [0xd2, "u8"],
  release: [0xd3, "u8"],
  loopStart: [0xd4, "u8"],
  expression: [0xd5, "u8"],
  print: [0xd6, "u8"],
  mute: [0xd7, "u8"],
  modulationDelay: [0xe0, "u16"],
  tempo: [0xe1, "u16"],
  sweep: [0xe3, "i16"],
  loopEnd: [0xfc, "none"],
  return: [0xfd, "none"],
  allocateTracks: [0xfe, "u16"],
  end: [0xff, "none"],
} as const satisfies Record<string, readonly [number, Width]>;

export type CommandName = keyof typeof COMMANDS;

/** One command as stored, with its prefixes. */
export interface Command {
  readonly type: CommandName | "note" | "unknown";
  readonly opcode: number;
  readonly width: Width;
  /** Runs only if the track's last comparison held. */
  readonly isConditional: boolean;
  /** A note's velocity, the number of a variable, or the track to open. */
  readonly subject: number;
  readonly operand: Operand;
  /** The offset of the command after it. */
  readonly next: number;
}

/** The driver skips a command that it does not know by the high four bits of its opcode. */
const UNKNOWN_WIDTHS: Readonly<Record<number, Width>> = { 8: "varint", 11: "i16", 12: "u8", 13: "u8", 14: "i16" };
const MAX_VARINT_BYTES = 8;
/** Three prefixes, an opcode, a subject and a varint. */
const MAX_COMMAND_BYTES = 5 + MAX_VARINT_BYTES;

let names: Map<number, CommandName> | undefined;

export function isVariableOpcode(opcode: number): boolean {
  return opcode >> 4 === 0xb;
}

/** The command at `offset`, or `undefined` if none lies whole within `events`. */
export function decodeCommand(events: Uint8Array, offset: number): Command | undefined {
  names ??= new Map(Object.entries(COMMANDS).map(([name, [opcode]]) => [opcode, name as CommandName]));
  const padded = new Uint8Array(MAX_COMMAND_BYTES);
  padded.set(events.subarray(offset, offset + MAX_COMMAND_BYTES));
  const reader = new ByteReader(padded);
  let at = 0;
  const take = (size: number): number => {
    at += size;
    return at - size;
  };
  const takePrefix = (prefix: number): boolean => padded[at] === prefix && take(1) >= 0;
  const [isConditional, isRandom, isVariable] = [PREFIX.conditional, PREFIX.random, PREFIX.variable].map(takePrefix);
  const opcode = padded[take(1)];
  const name = names.get(opcode);
  const type = opcode < 0x80 ? "note" : (name ?? "unknown");
  const width = type === "note" ? "varint" : name ? COMMANDS[name][1] : (UNKNOWN_WIDTHS[opcode >> 4] ?? "none");
  const subject = type === "note" || type === "openTrack" || isVariableOpcode(opcode) ? padded[take(1)] : 0;

  let operand: Operand = 0;
  if (width === "offset") operand = reader.u24(take(3));
  else if (width === "none") operand = 0;
  else if (isVariable) operand = { variable: padded[take(1)] };
  else if (isRandom) operand = { random: [reader.i16(take(2)), reader.i16(take(2))] };
  else if (width !== "varint") operand = reader[width](take(width.endsWith("8") ? 1 : 2));
  else {
    for (let count = 0, byte = 0x80; byte & 0x80; count++) {
      if (count === MAX_VARINT_BYTES) return undefined;
      byte = padded[take(1)];
      operand = ((operand << 7) | (byte & 0x7f)) >>> 0;
    }
  }
  const next = offset + at;
  return offset >= 0 && next <= events.length
    ? { type, opcode, width, isConditional, subject, operand, next }
    : undefined;
}

/** What the driver makes of a value in an operand of this width. */
export function narrow(value: number, width: Width): number {
  if (width === "u8") return value & 0xff;
  if (width === "i8") return (value << 24) >> 24;
  if (width === "u16") return value & 0xffff;
  return width === "i16" ? (value << 16) >> 16 : value | 0;
}
