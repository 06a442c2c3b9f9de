import { counted, grouped, hex } from "../../core/error.ts";
import type { TxthExplanation, TxthGuess, TxthLine } from "../../txth-api.ts";
import type { Remote } from "../remote.ts";
import type { Node } from "./catalogue.ts";
import { byId, download, element } from "./dom.ts";
import type { Library } from "./library.ts";
import { causeOf, problemOf } from "./words.ts";

const TYPING_PAUSE_MS = 200;
const ROW_BYTES = 16;
/** For a file in which no audio was found. */
const BLANK = "codec = PCM16LE\nchannels = 1\nsample_rate = 22050\nstart_offset = 0\nnum_samples = data_size\n";

/** Gets the text after each edit, or `undefined` while it has an error. */
type OnEdit = (text: string | undefined, isFirst: boolean) => Promise<void>;

/** Where a TXTH is written for a file: the guesses, an editor that explains each line, and the file's first bytes. */
export class Workbench {
  /** What has been typed, by path. */
  readonly drafts: Map<string, string> = new Map();
  private readonly library: Remote<Library>;
  private readonly onEdit: OnEdit;
  private readonly editor: HTMLTextAreaElement = byId("txth");
  private subject: { readonly node: Node; head: Uint8Array; hasSounded: boolean } | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(library: Remote<Library>, onEdit: OnEdit) {
    this.library = library;
    this.onEdit = onEdit;
    this.editor.addEventListener("input", () => this.edited());
    byId("save-txth").addEventListener("click", () => {
      download(new Blob([this.editor.value], { type: "application/octet-stream" }), `${this.subject?.node.name}.txth`);
    });
  }

  get isOpen(): boolean {
    return this.subject !== undefined;
  }

  async open(node: Node): Promise<void> {
    const subject = { node, head: new Uint8Array(0) as Uint8Array, hasSounded: false };
    this.subject = subject;
    const { head, txth } = await this.library.call("specimen", node.path);
    if (subject !== this.subject) return;
    subject.head = head;
    byId("workbench").hidden = false;
    byId("guesses").replaceChildren(element("p", { className: "quiet" }, "Looking for audio in the bytes…"));
    const known = this.drafts.get(node.path) ?? txth;
    this.editor.value = known ?? "";
    this.showLines();
    this.showBytes([]);
    this.say("", false);
    if (known !== undefined) await this.run();
    const guesses = await this.library.call("guess", node.path);
    if (subject !== this.subject) return;
    const none = element("p", { className: "quiet" }, "None: no codec that romwave tries makes sound of these bytes.");
    byId("guesses").replaceChildren(...(guesses.length > 0 ? guesses.map((guess) => this.card(guess)) : [none]));
    if (this.editor.value !== "") return this.showLines();
    this.editor.value = guesses[0]?.txth ?? BLANK;
    await this.run();
  }

  close(): void {
    this.subject = undefined;
    byId("workbench").hidden = true;
  }

  private card({ codec, channels, sampleRate, interleave, startOffset, isRateDefault, txth }: TxthGuess): HTMLElement {
    const rate = `${grouped(sampleRate)} Hz${isRateDefault ? "?" : ""}`;
    const layout = `from ${hex(startOffset)}${interleave ? `, interleave ${hex(interleave)}` : ""}`;
    const onclick = (): void => {
      this.editor.value = txth;
      this.edited();
    };
    const details = element("span", {}, `${counted(channels, "channel")}, ${rate}, ${layout}`);
    return element("button", { className: "guess", value: txth, onclick }, element("b", {}, codec), details);
  }

  private edited(): void {
    if (this.subject) this.drafts.set(this.subject.node.path, this.editor.value);
    this.showLines();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.run(), TYPING_PAUSE_MS);
  }

  private async run(): Promise<void> {
    const { subject } = this;
    const text = this.editor.value;
    if (!subject) return;
    const isStale = (): boolean => subject !== this.subject || text !== this.editor.value;
    try {
      const explanation = await this.library.call("explain", subject.node.path, text);
      if (isStale()) return;
      const { error, warnings, lines, descriptor } = explanation;
      this.showLines(explanation);
      this.showBytes(lines);
      const at = (line: number | undefined, path: string | undefined): string =>
        line === undefined ? "" : path === explanation.txth ? `Line ${line}: ` : `${path}, line ${line}: `;
      const notes = warnings.map(({ line, path, message }) => `${at(line, path)}${message}`);
      const summary = `It reads as ${counted(descriptor?.samples ?? 0, "sample")}.`;
      if (error) this.say(at(error.line, error.path) + causeOf({ offset: undefined, hint: undefined, ...error }), true);
      else this.say([summary, ...notes].join("\n"), false);
      const isFirst = !subject.hasSounded;
      subject.hasSounded ||= !error;
      await this.onEdit(error ? undefined : text, isFirst);
    } catch (error) {
      if (!isStale()) this.say(problemOf(error).text, true);
    }
  }

  private say(text: string, isError: boolean): void {
    Object.assign(byId("verdict"), { textContent: text, className: isError ? "bad" : "good" });
    this.editor.ariaInvalid = String(isError);
  }

  /** Behind the text, a row for each line: its number, and its error or what its value came to. */
  private showLines({ txth, lines = [], error, warnings = [] }: Partial<TxthExplanation> = {}): void {
    const rows = this.editor.value
      .split("\n")
      .map((text, n) =>
        element("div", {}, element("i", {}, String(n + 1)), element("span", { className: "copy" }, text)),
      );
    const mark = (
      place: { path?: string | undefined; line?: number | undefined },
      kind: string,
      text: string,
    ): void => {
      const row = place.path === txth && place.line ? rows[place.line - 1] : undefined;
      if (!row) return;
      row.className = kind;
      row.replaceChildren(row.children[0], row.children[1], element("span", {}, text));
    };
    for (const line of lines) {
      if (typeof line.value === "number" && Number(line.text) !== line.value)
        mark(line, "", `= ${grouped(line.value)}`);
    }
    for (const warning of warnings) mark(warning, "warned", "warning");
    if (error) mark(error, "failed", "error");
    byId("lines").replaceChildren(...rows);
    for (const card of byId("guesses").querySelectorAll("button"))
      card.ariaPressed = String(card.value === this.editor.value);
  }

  /** A hex dump, in which the bytes that the TXTH reads stand out. */
  private showBytes(lines: readonly TxthLine[]): void {
    const readers = new Map<number, string>();
    for (const { key, reads } of lines) {
      for (const { offset, bytes } of reads.filter(({ path }) => path === this.subject?.node.path))
        for (const n of bytes.keys()) readers.set(offset + n, key);
    }
    const digits = (value: number): string => value.toString(16).padStart(2, "0");
    const parts = Array.from(this.subject?.head ?? [], (byte, offset) => {
      const title = readers.get(offset);
      const label = offset % ROW_BYTES === 0 ? [offset ? "\n" : "", element("i", {}, `0x${digits(offset)}`)] : [];
      return [...label, offset % 4 ? " " : "  ", title ? element("mark", { title }, digits(byte)) : digits(byte)];
    });
    byId("bytes").replaceChildren(...parts.flat());
  }
}
