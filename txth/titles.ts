import { RomwaveError } from "../src/core/error.ts";
import type { InputFile } from "../src/core/input-file.ts";
import { nameKey } from "../src/core/names.ts";
import { encodingHint, openNamed, quoted, readLines } from "./text-file.ts";

interface Listing {
  readonly line: number;
  readonly title: string | undefined;
  /** Whether a file and a TXTP that is named after it count as one. */
  readonly isLoose: boolean;
}

const MAX_NAME_LENGTH = 1024;

/** The titles in a tag file: `# %TITLE text` is for the next file listed, and `# @TITLE text` for all after it. */
class Titles {
  private readonly byName: Map<string, Listing> = new Map();
  /** The listings of TXTP files, by the names of the files that they may play. */
  private readonly byPlayed: Map<string, Listing> = new Map();

  constructor(lines: readonly string[]) {
    let common: string | undefined;
    let own: string | undefined;
    let isLoose = true;
    for (const [line, whole] of lines.entries()) {
      const text = whole.trim();
      const [, mark, title] = /^#\s*([%@])title(?:\1|\s)\s*(.+)/i.exec(text) ?? [];
      if (mark === "%") own = title;
      else if (mark === "@") common = title;
      else if (/^#\s*\$exactmatch/i.test(text)) isLoose = false;
      else if (text && text[0] !== "#" && text.length <= MAX_NAME_LENGTH) {
        this.add(nameKey(text.replace(/^\.[/\\]/, "")), { line, title: own ?? common, isLoose });
        own = undefined;
      }
    }
  }

  /** By the first listing that fits. */
  of(fileName: string): string | undefined {
    const name = nameKey(fileName);
    const related = [this.byPlayed.get(name), ...playedNames(name).map((played) => this.byName.get(played))];
    const fitting = [this.byName.get(name), ...related.filter((listing) => listing?.isLoose)];
    return fitting.filter((listing) => listing !== undefined).sort((a, b) => a.line - b.line)[0]?.title;
  }

  private add(name: string, listing: Listing): void {
    if (!this.byName.has(name)) this.byName.set(name, listing);
    for (const played of playedNames(name)) if (!this.byPlayed.has(played)) this.byPlayed.set(played, listing);
  }
}

/** "bgm.adx #l 3.txtp" may play "bgm.adx": the name is cut at each place where the commands could begin. */
function playedNames(name: string): string[] {
  if (!name.endsWith(".txtp")) return [];
  const cuts = [...name.matchAll(/\.[^ .#]+(?=[ .#])/g)].slice(0, 8);
  return cuts.map((cut) => name.slice(0, cut.index + cut[0].length));
}

/** The only sign of a code page that we do not know is a name with odd letters that matches no file. */
async function checkEncoding(file: InputFile, path: string, lines: readonly string[]): Promise<void> {
  const listed = lines.map((text, index) => ({ name: text.trim(), line: index + 1 }));
  const odd = listed.filter(({ name }) => name[0] !== "#" && !/[/\\]|\.txtp$/i.test(name) && encodingHint(name));
  const present = new Set(odd.length > 0 ? (await file.siblingNames()).map(nameKey) : []);
  const lost = odd.find(({ name }) => !present.has(nameKey(name)));
  if (lost) file.warn(`there is no file ${quoted(lost.name)} (${encodingHint(lost.name)})`, { path, line: lost.line });
}

/** A tag file that cannot be read costs the titles, and not the audio. */
export async function readTitles(file: InputFile, name: string): Promise<Titles | undefined> {
  try {
    const tags = await openNamed(file, name);
    const lines = await readLines(tags);
    await checkEncoding(file, tags.path, lines);
    return new Titles(lines);
  } catch (error) {
    if (!(error instanceof RomwaveError)) throw error;
    file.warn(`${name} was not read: ${error.detail}`);
    return undefined;
  }
}
