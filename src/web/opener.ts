import { bytesSource } from "../core/byte-source.ts";
import { RomwaveError } from "../core/error.ts";
import type { Warning } from "../core/input-file.ts";
import { toUrl } from "../core/url-source.ts";
import type { Item } from "../pipeline/item.ts";
import { type FileInput, type Input, type InputOptions, isAddress, isFile, membersOf } from "../pipeline/open-input.ts";

export type Open = (input: Input, options: InputOptions) => Promise<Item>;

/** Which item of an input is meant, and how to read it, as data that a worker can be sent. */
export interface Target extends Pick<InputOptions, "name" | "key" | "salvage"> {
  /** The path inside a set of files, a ROM or an archive. */
  readonly path?: string | undefined;
  /** The text of a TXTH to read the file by. */
  readonly txth?: string | undefined;
}

/** An input in a form that survives cloning, which loses a `File`'s folder and the page's base address. */
export function sendable(input: Input): Input {
  if (isFile(input)) return sendableFile(input);
  return membersOf(input).map(({ path, contents }) => ({ path, contents: sendableFile(contents) }));
}

function sendableFile(file: FileInput): FileInput {
  if (isAddress(file)) return toUrl(file).href;
  if (!("read" in file)) return file;
  throw new RomwaveError("option", "a ByteSource cannot be sent to a worker", { hint: "give a Blob, bytes or a URL" });
}

/** An input inside a worker. It is opened again only when the way to read it changes. */
export class Opener {
  private readonly open: Open;
  private readonly input: Input;
  private opened: { readonly how: string; readonly root: Promise<Item>; readonly warnings: Warning[] } | undefined;

  constructor(open: Open, input: Input) {
    this.open = open;
    this.input = input;
  }

  async item({ path = "", name, key, salvage, txth }: Target): Promise<Item> {
    const how = JSON.stringify([name, key, salvage, txth, txth === undefined ? "" : path]);
    if (this.opened?.how !== how) {
      const warnings: Warning[] = [];
      const root = this.open(this.input, {
        name,
        key,
        salvage,
        txth:
          txth === undefined
            ? undefined
            : { name: `${path || name || "input"}.txth`, source: bytesSource(new TextEncoder().encode(txth)) },
        onWarning: (warning) => warnings.push(warning),
      });
      this.opened = { how, root, warnings };
    }
    const root = await this.opened.root.catch((error: unknown) => {
      // A server that was down may answer the next time.
      this.opened = undefined;
      throw error;
    });
    return root.open(path);
  }

  /** The warnings so far about a track's file, or about its TXTH. */
  warningsFor(path: string): Warning[] {
    const concerns = (warning: Warning): boolean =>
      `${path}/`.startsWith(`${warning.path}/`) || warning.path === `${path}.txth`;
    const found = (this.opened?.warnings ?? []).filter(concerns);
    return [...new Map(found.map((warning) => [JSON.stringify(warning), warning])).values()];
  }
}
