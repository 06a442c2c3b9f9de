import type { SetMember } from "../../pipeline/open-input.ts";
import { sendable } from "../opener.ts";
import { Remote } from "../remote.ts";
import { isTrack, type Node } from "./catalogue.ts";
import { byId } from "./dom.ts";
import { filesOf } from "./dropped.ts";
import type { Library } from "./library.ts";
import { Stage } from "./stage.ts";
import { Tree } from "./tree.ts";

const SAMPLES = ["demo.nds", "waltz.brstm", "chime.dsp", "mystery.bin"];
const FIRST_SAMPLE = "demo.nds/data/sound/sound_data.sdat/seq/SEQ_TITLE";

const library = new Remote<Library>(new Worker(new URL("./library.js", import.meta.url), { type: "module" }));
const stage = new Stage(library, () => byId<HTMLInputElement>("continue").checked && step(1));
const tree = new Tree((node) => {
  hasChosen = true;
  void stage.show(node);
});
let hasChosen = false;
let openings = 0;
/** The library scans one set of files at a time. */
let scanning: Promise<void> = Promise.resolve();

/** Takes the place of what was open, and plays the track at `firstPath`, or else the first. */
function openFiles(files: readonly SetMember[], firstPath?: string): void {
  if (files.length === 0) return;
  const opening = ++openings;
  hasChosen = false;
  byId("welcome").hidden = true;
  byId("app").hidden = false;
  stage.reset(files);
  tree.reset();
  byId("tree").focus({ preventScroll: true });
  const isCurrent = (): boolean => opening === openings;
  scanning = scanning
    .then(() => scan(files, firstPath, isCurrent))
    .catch((error: unknown) => {
      if (isCurrent()) stage.showProblem(error);
    });
}

async function scan(
  files: readonly SetMember[],
  firstPath: string | undefined,
  isCurrent: () => boolean,
): Promise<void> {
  await library.call("take", sendable(files));
  for (let isDone = false; !isDone; ) {
    const findings = await library.call("scan", tree.unexamined);
    if (!isCurrent()) return;
    isDone = findings.length === 0;
    for (const finding of findings) tree.catalogue.add(finding);
    tree.refresh(!isDone);
    const first = hasChosen ? undefined : firstChoice(firstPath, isDone);
    if (first) tree.choose(first);
  }
}

/** The first track, once all before it is known. Without any, the largest file, which the workbench or an error speaks for. */
function firstChoice(path: string | undefined, isDone: boolean): Node | undefined {
  const wanted = path === undefined ? undefined : tree.catalogue.get(path);
  if (wanted?.finding || (path !== undefined && !isDone)) return wanted?.finding && wanted;
  const nodes = tree.catalogue.all();
  const first = nodes.find((node) => !node.finding || isTrack(node));
  if (first || !isDone) return first?.finding && first;
  // Asked to play, a ROM or an archive says what it holds in place of audio.
  const sizeOf = ({ finding }: Node): number => finding?.size ?? -1;
  return nodes.toSorted((a, b) => sizeOf(b) - sizeOf(a)).at(0);
}

function step(direction: 1 | -1): void {
  const node = tree.neighbour(direction);
  if (node) tree.choose(node);
}

for (const picker of [byId<HTMLInputElement>("files"), byId<HTMLInputElement>("folder")]) {
  picker.addEventListener("change", () => {
    openFiles([...(picker.files ?? [])]);
    // So that choosing the same files again is a change.
    picker.value = "";
  });
}
for (const button of document.querySelectorAll<HTMLElement>("[data-open]")) {
  const { open = "" } = button.dataset;
  const samples = SAMPLES.map((name) => `samples/${name}`);
  button.addEventListener("click", () => (open === "samples" ? openFiles(samples, FIRST_SAMPLE) : byId(open).click()));
}
byId("previous").addEventListener("click", () => step(-1));
byId("next").addEventListener("click", () => step(1));

addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  byId("veil").hidden = false;
});
addEventListener("dragleave", ({ relatedTarget }) => {
  if (!relatedTarget) byId("veil").hidden = true;
});
addEventListener("drop", async (event) => {
  byId("veil").hidden = true;
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  openFiles(await filesOf(event.dataTransfer));
});

addEventListener("keydown", (event) => {
  const target = event.target as Element;
  if (event.ctrlKey || event.metaKey || event.altKey || byId("app").hidden) return;
  if (target.matches("textarea, select, [type=search], [type=text]")) return;
  if (event.key === " " && target.matches("button, summary, [type=checkbox]")) return;
  const shortcuts: Record<string, () => void> = {
    " ": () => stage.deck.toggle(),
    n: () => step(1),
    p: () => step(-1),
    "/": () => byId("search").focus(),
  };
  const shortcut = shortcuts[event.key.toLowerCase()];
  if (!shortcut) return;
  event.preventDefault();
  shortcut();
});
