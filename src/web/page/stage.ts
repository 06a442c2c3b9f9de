import { RomwaveError } from "../../core/error.ts";
import type { Warning } from "../../core/input-file.ts";
import type { Input } from "../../pipeline/open-input.ts";
import type { Target } from "../opener.ts";
import type { Remote } from "../remote.ts";
import type { Node } from "./catalogue.ts";
import { Deck } from "./deck.ts";
import { byId, element } from "./dom.ts";
import type { Library } from "./library.ts";
import { problemOf, sizeText } from "./words.ts";
import { Workbench } from "./workbench.ts";

/** Shows the chosen entry: as a track, on the workbench, or as the reason why it does not play. */
export class Stage {
  readonly deck: Deck;
  private readonly workbench: Workbench;
  private input: Input = [];
  private node: Node | undefined;
  /** A game has one key, so it is kept from track to track. */
  private key: string | undefined;

  constructor(library: Remote<Library>, onEnded: () => void) {
    this.deck = new Deck(library, {
      onEnded: () => this.workbench.isOpen || onEnded(),
      onError: (error) => this.showProblem(error),
    });
    this.workbench = new Workbench(library, async (txth, isFirst) => {
      byId("problem").hidden = true;
      if (txth === undefined) this.deck.unload(true);
      else await this.deck.load(this.input, { path: this.node?.path, txth }, !isFirst);
    });
    byId("edit").addEventListener("click", () => this.edit());
    byId("salvage").addEventListener("click", () => this.node && this.show(this.node, { salvage: true }));
    byId("unlock").addEventListener("submit", (event) => {
      event.preventDefault();
      this.key = byId<HTMLInputElement>("key").value.trim() || undefined;
      if (this.node) void this.show(this.node);
    });
  }

  reset(input: Input): void {
    this.input = input;
    this.key = undefined;
    this.workbench.drafts.clear();
    this.deck.unload();
    this.begin(undefined);
  }

  async show(node: Node, options: Pick<Target, "salvage"> = {}): Promise<void> {
    this.begin(node);
    if (this.workbench.drafts.has(node.path)) return this.edit();
    try {
      const track = await this.deck.load(this.input, { path: node.path, key: this.key, ...options });
      if (!track) return;
      byId("title").textContent = track.name;
      byId("edit").hidden = track.descriptor.format !== "TXTH" || isTxth(node);
      showWarnings(track.warnings);
    } catch (error) {
      const { format, type, size } = node.finding ?? {};
      const isUnknown = error instanceof RomwaveError && error.code === "unrecognised" && !format && size !== 0;
      if (isUnknown || (format === "TXTH" && !isTxth(node))) return this.edit();
      this.showProblem(error);
      byId("edit").hidden = isTxth(node) || type === "folder" || size === 0;
    }
  }

  showProblem(error: unknown): void {
    const { title, text, remedy } = problemOf(error);
    this.deck.unload(this.workbench.isOpen);
    byId("problem").hidden = false;
    byId("problem-title").textContent = title;
    byId("problem-text").textContent = text;
    byId("salvage").hidden = remedy !== "salvage" || this.workbench.isOpen;
    // A key that was given may itself be the fault.
    byId("unlock").hidden = remedy !== "key" && !(this.key && /\bkey\b/.test(text));
  }

  private begin(node: Node | undefined): void {
    const { description, size } = node?.finding ?? {};
    this.node = node;
    this.workbench.close();
    document.title = node ? `${node.name} – romwave` : "romwave";
    byId("title").textContent = node?.name ?? "Choose a track";
    byId("path").textContent = [node?.parent?.path, description, size && sizeText(size)].filter(Boolean).join("  ·  ");
    byId("problem").hidden = true;
    byId("edit").hidden = true;
    showWarnings([]);
  }

  private async edit(): Promise<void> {
    // A subsong has no bytes of its own: the TXTH is that of its file.
    const isSubsong = this.node?.finding?.type === "audio" && this.node.finding.size === undefined;
    const node = isSubsong ? this.node?.parent : this.node;
    if (!node) return;
    this.begin(node);
    this.deck.unload();
    await this.workbench.open(node).catch((error: unknown) => node === this.node && this.showProblem(error));
  }
}

function isTxth({ name }: Node): boolean {
  return /\.txth$/i.test(name);
}

function showWarnings(warnings: readonly Warning[]): void {
  byId("warnings").replaceChildren(...warnings.map(({ message }) => element("li", {}, message)));
}
