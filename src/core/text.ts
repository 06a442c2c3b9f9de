function tryDecode(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Bytes 0x80 to 0x9F. Some Node versions decode "windows-1252" as Latin-1, so we map them ourselves. */
const WINDOWS_1252_HIGH = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function decodeWindows1252(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes)
    text += byte >= 0x80 && byte < 0xa0 ? WINDOWS_1252_HIGH[byte - 0x80] : String.fromCharCode(byte);
  return text;
}

/** An accented letter before a plain one is valid Shift-JIS too, but gives lone, rare kanji. */
const LOOKS_JAPANESE =
  /[\u3041-\u30ff\uff01-\uff5e]|[\u4e00-\u9fff]{2}|[\uff66-\uff9f]{3}|(?<![a-z])[\u4e00-\u9fff](?![a-z])/i;

/** A name with no declared encoding: UTF-8, else Shift-JIS, else Windows-1252. */
export function decodeName(bytes: Uint8Array): string {
  if (bytes.length <= 1024 && bytes.every((byte) => byte < 0x80)) return String.fromCharCode(...bytes);
  const unicode = tryDecode("utf-8", bytes);
  if (unicode !== undefined) return unicode;
  const japanese = tryDecode("shift_jis", bytes);
  return japanese !== undefined && LOOKS_JAPANESE.test(japanese) ? japanese : decodeWindows1252(bytes);
}

/** The lines of a text file, however it was saved: any usual encoding, mark or line end. */
export function decodeLines(bytes: Uint8Array): string[] {
  const wide = wideEncoding(bytes);
  const lines = splitLines(new TextDecoder(wide ?? "utf-8").decode(bytes));
  if (wide || !lines.some(isDamaged)) return lines;
  // Text pasted from elsewhere leaves lines in two encodings, so those that are good UTF-8 stay as they are.
  const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const legacy = splitLines(decodeName(bytes.subarray(hasUtf8Mark ? 3 : 0)));
  return lines.map((line, index) => (isDamaged(line) ? (legacy[index] ?? line) : line));
}

function isDamaged(line: string): boolean {
  return line.includes("\ufffd");
}

function splitLines(text: string): string[] {
  // Marks also turn up inside files that were joined together, DOS editors end with Ctrl-Z, and some tools pad.
  const clean = text.replaceAll("\ufeff", "").replaceAll("\x1a", "").replaceAll("\0", "");
  // A transfer in text mode makes CR CR LF of CR LF.
  return clean.split(/\r{0,2}\n|\r/);
}

function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const zeros = [0, 0];
  const start = bytes.subarray(0, 256);
  for (const [index, byte] of start.entries()) if (byte === 0) zeros[index & 1]++;
  if (Math.abs(zeros[0] - zeros[1]) <= start.length / 8) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}
