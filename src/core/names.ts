/** Control characters, and the marks that reverse the direction of text. */
const UNPRINTABLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d\xb9\xb2\xb3]) *(\.|$)/i;
/** Nearly every name is like this, and needs no other look. */
const PLAIN = /^[\w .()#+-]{0,99}[\w)]$/;
/** Leaves room for a suffix within the 255 bytes that file systems allow. */
const MAX_NAME_BYTES = 200;

/** Text from a file, fit for a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, "\ufffd");
}

/** One path segment that is safe on any system and cannot leave its folder. */
export function safeName(name: string): string {
  if (PLAIN.test(name) && !WINDOWS_DEVICE.test(name)) return name;
  const plain = shorten(name.replace(UNPRINTABLE, "_").replace(/[<>:"/\\|?*]/g, "_"));
  const safe = plain.replace(/[. ]+$/, (end) => "_".repeat(end.length)) || "_";
  return WINDOWS_DEVICE.test(safe) ? `_${safe}` : safe;
}

function shorten(name: string): string {
  if (name.length * 3 <= MAX_NAME_BYTES) return name;
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(MAX_NAME_BYTES));
  return name.slice(0, read);
}

/** Names that some file system would take for the same have the same key. */
export function nameKey(name: string): string {
  return name.normalize("NFC").toLowerCase();
}

/** Hands out names that differ even without regard to case: "a.wav", then "A (2).wav". */
export class UniqueNames {
  private readonly uses: Map<string, number> = new Map();

  claim(name: string): string {
    const key = nameKey(name);
    let count = this.uses.get(key);
    if (count === undefined) {
      this.uses.set(key, 1);
      return name;
    }
    let unique = name;
    const stem = stemOf(name);
    while (this.uses.has(nameKey(unique))) unique = `${stem} (${++count})${name.slice(stem.length)}`;
    this.uses.set(nameKey(unique), 1);
    this.uses.set(key, count);
    return unique;
  }
}

/** In lower case and without the dot; empty when there is none. ".txth" has the extension "txth". */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf(".");
  return dot < 0 ? "" : name.slice(dot + 1).toLowerCase();
}

export function stemOf(name: string): string {
  const dot = name.lastIndexOf(".");
  return dot <= 0 ? name : name.slice(0, dot);
}

/** The name of an unnamed entry. */
export function indexName(index: number): string {
  return String(index).padStart(4, "0");
}

/** The candidate that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const wanted = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.min(4, Math.max(1, Math.floor(word.length / 3))) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const distance = editDistance(wanted, candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    row = next;
  }
  return row[b.length];
}

/** The hint for a misspelt word, if one of the candidates is close. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const match = nearest(word, candidates);
  return match === undefined ? undefined : `did you mean "${match}"?`;
}
