// The page's second worker. All but playing is done here, so that nothing holds up the sound.
import { readLines } from "../../../txth/text-file.ts";
import { RomwaveError } from "../../core/error.ts";
import type { AudioInfo, Playback, PlaybackOptions } from "../../core/playback.ts";
import { type Input, type Item, type ItemInfo, open, toWav } from "../../index.ts";
import { isAudio } from "../../pipeline/walk.ts";
import { explainTxth, guessTxth, type TxthExplanation, type TxthGuess } from "../../txth-api.ts";
import { Opener, type Target } from "../opener.ts";
import { serve } from "../remote.ts";
import { Peaks } from "./peaks.ts";

/** What an entry turned out to be. */
export interface Finding extends Omit<ItemInfo, "type"> {
  readonly path: string;
  readonly type: ItemInfo["type"] | "damaged";
  readonly children: readonly string[];
}

/** What the workbench starts from. */
export interface Specimen {
  readonly head: Uint8Array;
  /** The text of the TXTH that the file has. */
  readonly txth: string | undefined;
}

/** Long work is done in turns of this length, so that results show early and other calls get through. */
const TURN_MS = 60;
/** Each read of a `File` waits on another process, so several go at once. */
const SCAN_WIDTH = 8;
const HEAD_BYTES = 256;

export class Library {
  private opener: Opener = new Opener(open, []);
  private readonly unexamined: Map<string, Item> = new Map();
  /** The paths still to examine, the next last, so that the order is that of the tree. */
  private stack: string[] = [];
  private drawing: { readonly playback: Playback; readonly peaks: Peaks } | undefined;

  async take(input: Input): Promise<void> {
    this.opener = new Opener(open, input);
    this.unexamined.clear();
    this.stack = [];
    this.remember([await open(input)]);
  }

  /** Examines some more entries, the `urgent` ones first. There are none left when it finds nothing. */
  async scan(urgent: string[]): Promise<Finding[]> {
    const found: Finding[] = [];
    for (const end = performance.now() + TURN_MS; this.unexamined.size > 0 && performance.now() < end; ) {
      const items: Item[] = [];
      while (items.length < SCAN_WIDTH && this.unexamined.size > 0) {
        const path = urgent.shift() ?? this.stack.pop() ?? "";
        const item = this.unexamined.get(path);
        if (item) items.push(item);
        this.unexamined.delete(path);
      }
      const results = await Promise.all(items.map(examine));
      this.remember(results.flatMap(({ children }) => children));
      found.push(...results.map(({ finding }) => finding));
    }
    return found;
  }

  /** Begins a waveform, in place of any that is under way. */
  async startPeaks(target: Target, options: PlaybackOptions): Promise<AudioInfo> {
    const playback = (await (await this.opener.item(target)).track()).play(options);
    void this.drawing?.playback.close();
    this.drawing = { playback, peaks: new Peaks(playback) };
    const { sampleRate, channels, samples, loop } = playback;
    return { sampleRate, channels, samples, loop };
  }

  async morePeaks(): Promise<{ lanes: Int16Array[]; isWhole: boolean }> {
    if (!this.drawing) return { lanes: [], isWhole: true };
    const { playback, peaks } = this.drawing;
    const pcm = new Int16Array(16384 * playback.channels);
    for (const end = performance.now() + TURN_MS; playback.position < playback.samples && performance.now() < end; )
      peaks.add(pcm.subarray(0, (await playback.read(pcm)) * playback.channels));
    return { lanes: peaks.lanes, isWhole: playback.position === playback.samples };
  }

  async wav(target: Target, options: PlaybackOptions): Promise<Blob> {
    const track = await (await this.opener.item(target)).track();
    // A browser may keep a Blob on disk, so a long track need not fit in memory.
    const parts: Blob[] = [];
    for await (const chunk of toWav(track.stream({ ...options, chunkSamples: 1 << 18 })))
      parts.push(new Blob([chunk as Uint8Array<ArrayBuffer>]));
    return new Blob(parts, { type: "audio/wav" });
  }

  async specimen(path: string): Promise<Specimen> {
    const item = await this.opener.item({ path });
    const { source } = (await item.identity().catch(() => undefined))?.file ?? (await item.file());
    const head = (await source.read(0, Math.min(HEAD_BYTES, source.size))).slice();
    const { txth } = await explainTxth(item);
    const lines = txth && (await readLines(await (await this.opener.item({ path: txth })).file()).catch(() => {}));
    return { head, txth: lines ? lines.join("\n") : undefined };
  }

  async guess(path: string): Promise<TxthGuess[]> {
    return guessTxth(await this.opener.item({ path }));
  }

  async explain(path: string, text: string): Promise<TxthExplanation> {
    return explainTxth(await this.opener.item({ path }), { text });
  }

  private remember(items: readonly Item[]): void {
    for (const item of items.toReversed()) {
      this.unexamined.set(item.path, item);
      this.stack.push(item.path);
    }
  }
}

async function examine(item: Item): Promise<{ finding: Finding; children: Item[] }> {
  const { path } = item;
  try {
    const info = await item.info();
    const children = await item.list();
    const type = info.type === "audio" && !(await isAudio(item)) ? "other" : info.type;
    return { finding: { ...info, type, path, children: children.map(({ name }) => name) }, children };
  } catch (error) {
    // Choosing the entry shows the error.
    if (!(error instanceof RomwaveError)) console.error(error);
    return { finding: { type: "damaged", path, children: [] }, children: [] };
  }
}

serve(new Library());
