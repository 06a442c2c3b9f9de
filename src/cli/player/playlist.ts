import type { Item } from "../../pipeline/item.ts";
import { Survey } from "../../pipeline/survey.ts";
import { isDuplicate, walk } from "../../pipeline/walk.ts";

/** The tracks under some paths. They are found as they are needed, so that a large folder starts playing at once. */
export class Playlist {
  private readonly found: Item[] = [];
  private readonly rest: AsyncGenerator<Item>;

  constructor(paths: readonly string[], open: (path: string) => Promise<Item>, onError: (error: unknown) => void) {
    this.rest = itemsUnder(paths, open, onError);
  }

  async at(index: number): Promise<Item | undefined> {
    while (this.found.length <= index) {
      const { value, done } = await this.rest.next();
      if (done) break;
      this.found.push(value);
    }
    return this.found[index];
  }
}

async function* itemsUnder(
  paths: readonly string[],
  open: (path: string) => Promise<Item>,
  onError: (error: unknown) => void,
): AsyncGenerator<Item> {
  for (const path of paths) {
    try {
      const input = await open(path);
      if (!(await input.directory())) {
        yield input;
        continue;
      }
      const survey = new Survey();
      let isEmpty = true;
      for await (const item of walk(input, { ...survey.options, onError })) {
        isEmpty = false;
        const identity = await item.identity();
        if (identity.type !== "audio" || !identity.sound || !isDuplicate(identity.sound, new Set([input.path])))
          yield item;
      }
      if (isEmpty) throw await survey.nothingFound(input);
    } catch (error) {
      onError(error);
    }
  }
}
