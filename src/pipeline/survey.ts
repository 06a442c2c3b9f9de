import { counted, RomwaveError } from "../core/error.ts";
import { otherKindOf } from "../core/other-kinds.ts";
import type { Item } from "./item.ts";
import type { WalkOptions } from "./walk.ts";

/** The best name that there is for a file that is not audio. */
export async function labelOf(item: Item): Promise<string> {
  const identity = await item.identity();
  if (identity.type === "container") return identity.container.name;
  const { file } = identity;
  return otherKindOf(file.head)?.name ?? (file.extension ? `.${file.extension}` : "with no extension");
}

/** Counts what a walk passes over, to explain a search that found nothing. */
export class Survey {
  private files: number = 0;
  private readonly labels: Map<string, number> = new Map();
  private damaged: number = 0;
  private firstError: RomwaveError | undefined;

  readonly options: WalkOptions = {
    onError: (error) => {
      this.damaged++;
      this.firstError ??= error;
    },
    onOther: async (item) => this.count(await labelOf(item)),
  };

  count(label: string): void {
    this.files++;
    this.labels.set(label, (this.labels.get(label) ?? 0) + 1);
  }

  async nothingFound(root: Item | undefined): Promise<RomwaveError> {
    const path = root?.path;
    if (this.files === 0 && this.firstError) return this.firstError;
    const identity = root && "open" in root.entry ? await root.identity() : undefined;
    if (identity?.type === "container" && identity.container.noAudioHint) {
      const { description, noAudioHint } = identity.container;
      return new RomwaveError("unrecognised", `no known audio in this ${description}`, { path, hint: noAudioHint });
    }
    const common = [...this.labels].sort((a, b) => b[1] - a[1]).slice(0, 8);
    const seen = common.length > 0 ? `: ${common.map(([label, count]) => `${count} ${label}`).join(", ")}` : "";
    const damaged = this.damaged > 0 ? `; ${this.damaged} more could not be read` : "";
    const hint =
      this.files > 0 ? "romwave list shows them, and romwave txth guess can try those with no header" : undefined;
    return new RomwaveError(
      "unrecognised",
      `no known audio in the ${counted(this.files, "file")} examined${seen}${damaged}`,
      { path, hint },
    );
  }
}
