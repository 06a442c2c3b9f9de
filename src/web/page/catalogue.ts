import type { Finding } from "./library.ts";

/** An entry of what was dropped. */
export interface Node {
  readonly name: string;
  readonly path: string;
  readonly parent: Node | undefined;
  readonly depth: number;
  /** Among its parent's children. */
  readonly index: number;
  /** Missing until the entry has been examined. */
  finding?: Finding;
  children: Node[];
  isExpanded: boolean;
}

/** The tree of entries, which grows as they are examined. */
export class Catalogue {
  readonly root: Node = { name: "", path: "", parent: undefined, depth: -1, index: 0, children: [], isExpanded: true };
  private readonly nodes: Map<string, Node> = new Map([["", this.root]]);
  tracks: number = 0;

  add(finding: Finding): void {
    const parent = this.nodes.get(finding.path);
    if (!parent) return;
    parent.finding = finding;
    if (finding.type === "audio") this.tracks++;
    parent.children = finding.children.map((name, index) => {
      const path = parent === this.root ? name : `${parent.path}/${name}`;
      const isExpanded = finding.children.length === 1;
      const node = { name, path, parent, depth: parent.depth + 1, index, children: [], isExpanded };
      this.nodes.set(path, node);
      return node;
    });
  }

  get(path: string): Node | undefined {
    return this.nodes.get(path);
  }

  /** In the order of the tree; with `onlyShown`, without what is folded away. */
  all(onlyShown: boolean = false): Node[] {
    const found: Node[] = [];
    const visit = (node: Node): void => {
      found.push(node);
      if (node.isExpanded || !onlyShown) node.children.forEach(visit);
    };
    this.root.children.forEach(visit);
    return found;
  }

  /** The files whose path or format has every word of the query. */
  search(query: string): Node[] {
    const words = query.toLowerCase().split(/\s+/);
    return this.all().filter(({ path, finding, children }) => {
      const text = `${path} ${finding?.format ?? ""}`.toLowerCase();
      return children.length === 0 && words.every((word) => text.includes(word));
    });
  }
}

export function isTrack(node: Node): boolean {
  return node.finding?.type === "audio";
}

export function isBranch({ finding }: Node): boolean {
  return finding?.type === "folder" || finding?.type === "container";
}
