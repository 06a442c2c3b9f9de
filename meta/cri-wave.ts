import { BaseSource, type ByteSource } from "../src/core/byte-source.ts";
import type { InputFile } from "../src/core/input-file.ts";

/** What a wave bank knows about one of its waves, beyond the bytes. */
export interface WaveFacts {
  /** The AWB or ACB, beside which key files lie. */
  readonly bank: InputFile;
  /** Mixed into the game's key. 0 for none. */
  readonly subkey: number;
  /** The cues that play it. */
  readonly name?: string | undefined;
  /** Only its start is here, to play while the rest is fetched from a streamed bank. */
  readonly isPrefetch?: boolean | undefined;
  /** Its path in its own AWB, when it was reached through the ACB beside that. */
  readonly sameAs?: string | undefined;
}

/** The bytes of an entry of an AWB, which carry the bank's facts to the format that opens them. */
export class BankedWave extends BaseSource {
  readonly facts: WaveFacts;
  private readonly bytes: ByteSource;

  constructor(bytes: ByteSource, facts: WaveFacts) {
    super(bytes.size);
    this.bytes = bytes;
    this.facts = facts;
  }

  protected fetch(offset: number, length: number): Promise<Uint8Array> {
    return this.bytes.read(offset, length);
  }

  override release(): void {
    this.bytes.release();
  }
}

/** Nothing, for a loose file. */
export function waveFacts({ source }: InputFile): Partial<WaveFacts> {
  return source instanceof BankedWave ? source.facts : {};
}
