import { ByteReader } from "../core/byte-reader.ts";
import { RomwaveError } from "../core/error.ts";
import type { SequenceSettings } from "../core/sequence-link.ts";
import { readEvents, type SequenceEvent, type Target, targetAt, writeEvents } from "./events.ts";
import { checked, expectPreamble, soundFile } from "./fields.ts";

/** One effect of an SSAR. `start` names a label among the archive's events. */
export type Effect = { start: Target } & { -readonly [Key in keyof SequenceSettings]: number };

/** An SSAR. Empty slots are `undefined`, so that the others keep their numbers. */
export interface SequenceArchive {
  effects: (Effect | undefined)[];
  events: SequenceEvent[];
}

const EFFECT_BYTES = 12;
const EFFECT_FIELDS = ["volume", "channelPriority", "playerPriority", "player"] as const;

/** The events of an SSEQ or SSAR, from whose start its offsets count. */
export function eventBytes(file: ByteReader): Uint8Array {
  file.expect(0x10, "DATA");
  const start = file.u32(0x18);
  if (start < 0x1c) throw new RomwaveError("malformed", "the events start inside the header", { offset: 0x18 });
  return file.at(start).bytes;
}

function openFile(bytes: Uint8Array, magic: string): ByteReader {
  // A Buffer's `slice` does not copy, and the caller may change what it is given.
  const file = new ByteReader(new Uint8Array(bytes), "little", 0, true);
  expectPreamble(file, magic);
  return file;
}

/** The events of an SSEQ, in stored order. Track 0 starts at the first. */
export function readSseq(bytes: Uint8Array): SequenceEvent[] {
  return readEvents(eventBytes(openFile(bytes, "SSEQ")), undefined);
}

/** An SSEQ of these events. */
export function writeSseq(events: readonly SequenceEvent[]): Uint8Array {
  return soundFile("SSEQ", (writer) => writer.u32(0x1c).bytes(writeEvents(events).bytes));
}

/** The effects of an SSAR, and the events that they share. */
export function readSsar(bytes: Uint8Array): SequenceArchive {
  const file = openFile(bytes, "SSAR");
  const data = eventBytes(file);
  const starts: number[] = [];
  const effects = file.table(0x20, file.u32(0x1c), EFFECT_BYTES, (at): Effect | undefined => {
    const offset = file.i32(at);
    if (offset === -1) return undefined;
    starts.push(offset);
    const [volume, channelPriority, playerPriority, player] = file.range(at + 6, 4);
    return { start: targetAt(offset, data), bank: file.u16(at + 4), volume, channelPriority, playerPriority, player };
  });
  return { effects, events: readEvents(data, starts) };
}

/** An SSAR of these effects and events. */
export function writeSsar({ effects, events }: SequenceArchive): Uint8Array {
  const { bytes, offsetOf } = writeEvents(events);
  return soundFile("SSAR", (writer) => {
    writer.u32(0x20 + effects.length * EFFECT_BYTES, effects.length);
    for (const [index, effect] of effects.entries()) {
      if (effect) {
        writer.u32(offsetOf(effect.start)).u16(checked(effect.bank, `the bank of effect ${index}`, 0xffff));
        writer.u8(
          ...EFFECT_FIELDS.map((field) => checked(effect[field], `the ${field} of effect ${index}`, 0xff)),
          0,
          0,
        );
      } else writer.u32(-1, 0, 0);
    }
    writer.bytes(bytes);
  });
}
