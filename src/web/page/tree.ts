import { counted } from "../../core/error.ts";
import { Catalogue, isBranch, isTrack, type Node } from "./catalogue.ts";
import { byId, element } from "./dom.ts";

/** As in styles/tree.css. */
const ROW_PIXELS = 32;
const SPARE_ROWS = 6;

/** The list of entries, with its search. Only the rows in view are in the document. */
export class Tree {
  catalogue: Catalogue = new Catalogue();
  private readonly box: HTMLElement = byId("tree");
  private readonly sheet: HTMLElement = byId("rows");
  private readonly search: HTMLInputElement = byId("search");
  private readonly onChoose: (node: Node) => void;
  private rows: Node[] = [];
  private drawn: Map<Node, HTMLElement> = new Map();
  private cursor: Node | undefined;
  private chosen: Node | undefined;
  private isScanning: boolean = false;

  constructor(onChoose: (node: Node) => void) {
    this.onChoose = onChoose;
    this.box.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.box);
    this.box.addEventListener("keydown", (event) => this.onKey(event));
    this.box.addEventListener("focus", () => {
      this.cursor ??= this.rows[0];
      this.draw();
    });
    this.search.addEventListener("input", () => {
      this.box.scrollTop = 0;
      this.cursor = undefined;
      this.refresh();
    });
    this.search.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== "ArrowDown") return;
      event.preventDefault();
      this.box.focus();
      if (event.key === "Enter" && this.cursor) this.activate(this.cursor);
    });
  }

  reset(): void {
    this.catalogue = new Catalogue();
    this.search.value = "";
    this.cursor = undefined;
    this.chosen = undefined;
    this.refresh(true);
  }

  /** The paths of the rows in view that have not been examined. */
  get unexamined(): string[] {
    return [...this.drawn.keys()].filter(({ finding }) => !finding).map(({ path }) => path);
  }

  /** Call it when the catalogue has changed. */
  refresh(isScanning: boolean = this.isScanning): void {
    const { catalogue, query } = this;
    this.isScanning = isScanning;
    this.rows = query ? catalogue.search(query) : catalogue.all(true);
    this.sheet.style.height = `${this.rows.length * ROW_PIXELS}px`;
    const count = query ? counted(this.rows.length, "match", "matches") : counted(catalogue.tracks, "track");
    byId("count").textContent = isScanning ? `${count} so far…` : count;
    this.draw();
  }

  choose(node: Node): void {
    this.chosen = node;
    for (let above = node.parent; above; above = above.parent) above.isExpanded = true;
    this.refresh();
    this.moveTo(node);
    this.onChoose(node);
  }

  /** The track after or before the chosen one; during a search, among the matches. */
  neighbour(step: 1 | -1): Node | undefined {
    const nodes = this.query ? this.rows : this.catalogue.all();
    const at = this.chosen ? nodes.indexOf(this.chosen) : -1;
    return step > 0 ? nodes.slice(at + 1).find(isTrack) : nodes.slice(0, Math.max(0, at)).findLast(isTrack);
  }

  private get query(): string {
    return this.search.value.trim();
  }

  private activate(node: Node): void {
    this.cursor = node;
    if (node.children.length > 0) this.expand(node, !node.isExpanded);
    else this.choose(node);
  }

  private expand(node: Node, isExpanded: boolean): void {
    node.isExpanded = isExpanded;
    this.refresh();
  }

  private moveTo(node: Node | undefined): void {
    if (!node) return;
    this.cursor = node;
    const top = this.rows.indexOf(node) * ROW_PIXELS;
    const { scrollTop, clientHeight } = this.box;
    this.box.scrollTop = Math.min(top, Math.max(scrollTop, top + ROW_PIXELS - clientHeight));
    this.draw();
  }

  private onKey(event: KeyboardEvent): void {
    const { cursor: node, rows } = this;
    if (!node || event.altKey || event.ctrlKey || event.metaKey) return;
    const by = (step: number): void =>
      this.moveTo(rows[Math.max(0, Math.min(rows.length - 1, rows.indexOf(node) + step))]);
    const page = Math.floor(this.box.clientHeight / ROW_PIXELS);
    const isOpen = node.isExpanded && node.children.length > 0;
    const actions: Record<string, () => void> = {
      ArrowDown: () => by(1),
      ArrowUp: () => by(-1),
      PageDown: () => by(page),
      PageUp: () => by(-page),
      Home: () => by(-Infinity),
      End: () => by(Infinity),
      ArrowRight: () => (isOpen ? by(1) : this.expand(node, true)),
      ArrowLeft: () => (isOpen ? this.expand(node, false) : this.moveTo(rows.find((row) => row === node.parent))),
      Enter: () => this.activate(node),
    };
    if (!actions[event.key]) return;
    event.preventDefault();
    actions[event.key]();
  }

  /** A row that stays in view keeps its element, or a click during a scan would be lost. */
  private draw(): void {
    const { scrollTop, clientHeight } = this.box;
    const first = Math.max(0, Math.floor(scrollTop / ROW_PIXELS) - SPARE_ROWS);
    const shown = this.rows.slice(first, first + Math.ceil(clientHeight / ROW_PIXELS) + 2 * SPARE_ROWS);
    const before = this.drawn;
    this.drawn = new Map(shown.map((node) => [node, before.get(node) ?? this.newRow(node)]));
    for (const [node, row] of before) if (!this.drawn.has(node)) row.remove();
    for (const [n, [node, row]] of [...this.drawn].entries()) {
      this.fillRow(row, node, first + n);
      if (this.sheet.children[n] !== row) this.sheet.insertBefore(row, this.sheet.children[n] ?? null);
    }
    this.box.setAttribute("aria-activedescendant", (this.cursor && this.drawn.get(this.cursor)?.id) ?? "");
  }

  private newRow(node: Node): HTMLElement {
    const parts = ["icon", "name", "where", "format"].map((className) => element("span", { className }));
    return element("div", { role: "treeitem", title: node.path, onclick: () => this.activate(node) }, ...parts);
  }

  private fillRow(row: HTMLElement, node: Node, index: number): void {
    const isMatch = this.query !== "";
    const depth = isMatch ? 0 : node.depth;
    row.id = `row-${index}`;
    row.className = `row ${node.finding?.type ?? "unexamined"}${node === this.cursor ? " cursor" : ""}`;
    row.style.top = `${index * ROW_PIXELS}px`;
    row.style.setProperty("--depth", String(depth));
    row.ariaLevel = String(depth + 1);
    row.ariaPosInSet = String((isMatch ? index : node.index) + 1);
    row.ariaSetSize = String(isMatch ? this.rows.length : node.parent?.children.length);
    row.ariaSelected = String(node === this.chosen);
    row.ariaExpanded = isBranch(node) ? String(node.isExpanded) : null;
    const format = node.finding?.type === "damaged" ? "damaged" : node.finding?.format;
    for (const [n, text = ""] of [node.name, isMatch ? node.parent?.name : "", format].entries()) {
      if (row.children[n + 1].textContent !== text) row.children[n + 1].textContent = text;
    }
  }
}
