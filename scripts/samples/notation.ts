/** A note or a rest. Times are in eighth notes. */
export interface Note {
  /** The MIDI key; `undefined` for a rest. */
  readonly key: number | undefined;
  readonly start: number;
  readonly length: number;
}

/** "C4" is 60, and "F#5" is 78. */
export function keyOf(name: string): number {
  return "C D EF G A B".indexOf(name[0]) + Number(name.includes("#")) + 12 * (Number(name.at(-1)) + 1);
}

export function hertz(key: number): number {
  return 440 * 2 ** ((key - 69) / 12);
}

/** Reads a line such as "G4:2 B4 -:1 | D5:4": names or rests, each an eighth unless it says how many. */
export function notesOf(line: string): Note[] {
  let time = 0;
  return line.split(/[\s|]+/).map((word) => {
    const [name, length = "1"] = word.split(":");
    const start = time;
    time += Number(length);
    return { key: name === "-" ? undefined : keyOf(name), start, length: Number(length) };
  });
}
