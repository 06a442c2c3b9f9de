import type { ByteOrder } from "./byte-reader.ts";

/** Builds bytes in memory. Each call writes at `position` and moves on; gaps are zero. */
export class ByteWriter {
  position: number = 0;
  private buffer: Uint8Array = new Uint8Array(256);
  private view: DataView = new DataView(this.buffer.buffer);
  private end: number = 0;
  private readonly isLittle: boolean;

  constructor(order: ByteOrder = "little") {
    this.isLittle = order === "little";
  }

  get length(): number {
    return this.end;
  }

  /** Moves to `position`, growing to it if need be. */
  at(position: number): this {
    this.position = position;
    this.claim(0);
    return this;
  }

  /** Writes at `position`, then comes back: for sizes and offsets that are known late. */
  patch(position: number, write: (writer: this) => void): this {
    const resume = this.position;
    write(this.at(position));
    return this.at(resume);
  }

  /** Like the other integer writers, it takes signed values too. */
  u8(...values: number[]): this {
    return this.bytes(values);
  }

  u16(...values: number[]): this {
    let at = this.claim(values.length * 2);
    for (const value of values) {
      this.view.setUint16(at, value, this.isLittle);
      at += 2;
    }
    return this;
  }

  u32(...values: number[]): this {
    let at = this.claim(values.length * 4);
    for (const value of values) {
      this.view.setUint32(at, value, this.isLittle);
      at += 4;
    }
    return this;
  }

  u64(value: number): this {
    const at = this.claim(8);
    this.view.setBigUint64(at, BigInt(value), this.isLittle);
    return this;
  }

  f32(value: number): this {
    const at = this.claim(4);
    this.view.setFloat32(at, value, this.isLittle);
    return this;
  }

  /** One byte a character, with no terminator. */
  ascii(text: string): this {
    const at = this.claim(text.length);
    for (let n = 0; n < text.length; n++) this.buffer[at + n] = text.charCodeAt(n);
    return this;
  }

  bytes(bytes: ArrayLike<number>): this {
    const at = this.claim(bytes.length);
    this.buffer.set(bytes, at);
    return this;
  }

  fill(count: number, byte: number = 0): this {
    const at = this.claim(count);
    this.buffer.fill(byte, at, at + count);
    return this;
  }

  align(multiple: number, byte: number = 0): this {
    return this.fill(alignUp(this.position, multiple) - this.position, byte);
  }

  finish(): Uint8Array {
    return this.buffer.slice(0, this.end);
  }

  private claim(count: number): number {
    const at = this.position;
    this.position += count;
    this.end = Math.max(this.end, this.position);
    if (this.end > this.buffer.length) {
      const grown = new Uint8Array(Math.max(this.end, this.buffer.length * 2));
      grown.set(this.buffer);
      this.buffer = grown;
      this.view = new DataView(grown.buffer);
    }
    return at;
  }
}

export function alignUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}
