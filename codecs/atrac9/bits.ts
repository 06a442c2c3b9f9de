/** More than one block can read, however damaged. Overruns need then be looked for only between blocks. */
const SPARE_BYTES = 0x1000;

/** A Huffman code, as a table from its longest code's worth of bits to `symbol << 4 | length`. */
export interface Codebook {
  readonly table: Uint16Array;
  /** What leaves those bits of a 32-bit word. */
  readonly shift: number;
}

/** Thrown for a frame that makes no sense. Its message follows the words "the frame". */
export class FrameFault extends Error {}

/** Reads a superframe, the highest bit first. */
export class Bits {
  position: number = 0;
  readonly view: DataView;
  private readonly bytes: Uint8Array;
  private readonly size: number;

  constructor(size: number) {
    this.size = size;
    this.bytes = new Uint8Array(size + SPARE_BYTES);
    this.view = new DataView(this.bytes.buffer);
  }

  load(plane: Uint8Array, at: number): void {
    this.bytes.set(plane.subarray(at, at + this.size));
    this.position = 0;
  }

  /** 1 to 25 bits. */
  read(count: number): number {
    const word = wordAt(this.view, this.position);
    this.position += count;
    return (word >>> (32 - count)) | 0;
  }

  flag(): boolean {
    return this.read(1) === 1;
  }

  symbol({ table, shift }: Codebook): number {
    const entry = table[wordAt(this.view, this.position) >>> shift];
    this.position += entry & 0xf;
    return entry >> 4;
  }

  endBlock(): void {
    this.position = (this.position + 7) & ~7;
    if (this.position > this.size * 8) throw new FrameFault("runs past its end");
  }
}

/** The bits from `position`, at the top of a word. At least 25 of them are real. */
export function wordAt(view: DataView, position: number): number {
  return view.getInt32(position >> 3) << (position & 7);
}

/** From a list in codes.ts. `twinOf` gives the symbol that has the code after a listed one, if any does. */
export function codebookOf(list: string, twinOf?: (symbol: number) => number | undefined): Codebook {
  const entries = (list.match(/\w+/g) ?? []).flatMap((digits) => {
    const entry = Number.parseInt(digits, 16);
    const twin = twinOf?.(entry >> 4);
    return twin === undefined ? [entry] : [entry, (twin << 4) | (entry & 0xf)];
  });
  const longest = Math.max(1, ...entries.map((entry) => entry & 0xf));
  const table = new Uint16Array(1 << longest);
  let start = 0;
  for (const entry of entries) {
    const end = start + (1 << (longest - (entry & 0xf)));
    table.fill(entry, start, end);
    start = end;
  }
  return { table, shift: 32 - longest };
}
