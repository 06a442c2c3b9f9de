import { RomwaveError } from "../core/error.ts";
import type { AudioInfo, PlaybackOptions } from "../core/playback.ts";
import { type Input, isFile } from "../pipeline/open-input.ts";
import type { Decoder, LoadedTrack } from "./decoder.ts";
import { sendable, type Target } from "./opener.ts";
import { Remote } from "./remote.ts";
import { Schedule } from "./schedule.ts";

export interface PlayerOptions {
  /** Where the sound goes. Without it, the player makes an `AudioContext` and plays to its speakers. */
  readonly destination?: AudioNode | undefined;
  /** A worker that has called `servePlayer`, in place of the built-in one. The player ends it on `close`. */
  readonly worker?: Worker | undefined;
}

/** The rate is always that of the audio context. */
type PlayOptions = Omit<PlaybackOptions, "sampleRate">;

export interface LoadOptions extends Target, PlayOptions {
  /** Which track at or below the path, from 1. */
  readonly number?: number | undefined;
}

const CHUNK_SECONDS = 0.5;
/** How long the main thread may be busy before the sound breaks. */
const AHEAD_SECONDS = 3;

/**
 * Plays one track at a time through Web Audio. A worker decodes, loops and resamples, so the audio graph gets one
 * unbroken run of samples. It fires "ended", and "error" (an `ErrorEvent`) if decoding fails on the way.
 */
export class Player extends EventTarget {
  /** All the sound goes through this node: set its `gain`, or connect it to an analyser too. */
  readonly output: GainNode;
  private readonly ownContext: AudioContext | undefined;
  private readonly decoder: Remote<Decoder>;
  private readonly schedule: Schedule;
  private audio: AudioInfo | undefined;
  private options: PlayOptions = {};
  /** The parts of the input that the worker has. */
  private sent: readonly unknown[] = [];
  private isPaused: boolean = true;
  private isFilling: boolean = false;
  /** The next sample to ask for. */
  private next: number = 0;
  /** Counts the changes that make audio which is on its way out of date. */
  private epoch: number = 0;
  private loads: number = 0;
  private queue: Promise<unknown> = Promise.resolve();

  constructor({ destination, worker }: PlayerOptions = {}) {
    super();
    const target = destination ?? new AudioContext({ latencyHint: "playback" }).destination;
    this.ownContext = destination ? undefined : (target.context as AudioContext);
    this.output = new GainNode(target.context);
    this.output.connect(target);
    this.schedule = new Schedule(this.output, () => this.fill());
    // Bundlers know this exact form, and bundle the worker.
    this.decoder = new Remote(worker ?? new Worker(new URL("./worker.js", import.meta.url), { type: "module" }));
  }

  get paused(): boolean {
    return this.isPaused;
  }

  /** In seconds, through all loops and the fade. */
  get position(): number {
    return this.schedule.position / this.rate;
  }

  /** In seconds: 0 without a track, and `Infinity` when it loops for ever. */
  get duration(): number {
    return (this.audio?.samples ?? 0) / this.rate;
  }

  /** Stops, and stands at the start of a track. Another track of the same input loads without opening that again. */
  async load(input: Input, options: LoadOptions = {}): Promise<LoadedTrack> {
    const { path, name, key, salvage, txth, number, ...playback } = options;
    const load = ++this.loads;
    this.unload();
    const given = isFile(input) || !(Symbol.iterator in Object(input)) ? input : [...input];
    const parts: readonly unknown[] = Array.isArray(given) ? [Array, ...given] : [given];
    return this.inTurn(async () => {
      const { sent } = this;
      // Bytes may have changed since they were sent.
      const isSent = parts.length === sent.length && parts.every((part, n) => part === sent[n] && !isBytes(part));
      if (!isSent) await this.decoder.call("take", sendable(given));
      this.sent = parts;
      const track = await this.decoder.call("load", { path, name, key, salvage, txth }, number);
      const audio = await this.configure(playback);
      if (load === this.loads) this.audio = audio;
      return track;
    });
  }

  /** Changes some of the playback options, and goes on from the same time. */
  adjust(options: PlayOptions): Promise<void> {
    const load = this.loads;
    return this.inTurn(async () => {
      if (load !== this.loads) return;
      this.loaded();
      const audio = await this.configure({ ...this.options, ...options });
      if (load !== this.loads) return;
      this.audio = audio;
      // The old audio plays on until the new is ready to take its place.
      const { position } = this.schedule;
      if (position >= audio.samples) return this.moveTo(audio.samples);
      this.epoch++;
      this.next = position;
      this.fill();
    });
  }

  /** A browser lets sound begin only once the user has acted on the page; until then, this waits. */
  async play(): Promise<void> {
    if (this.schedule.position >= this.loaded().samples) this.moveTo(0);
    this.isPaused = false;
    this.fill();
    const { context } = this.output;
    if (context instanceof AudioContext) await context.resume();
  }

  pause(): void {
    this.isPaused = true;
    this.moveTo(this.schedule.position);
  }

  seek(seconds: number): void {
    const sample = Math.max(0, Math.min(this.loaded().samples, Math.round(seconds * this.rate)));
    if (!Number.isFinite(sample)) throw new RomwaveError("option", `the position cannot be ${seconds}`);
    this.moveTo(sample);
  }

  /** Ends the worker, and the audio context if the player made it. */
  async close(): Promise<void> {
    this.loads++;
    this.unload();
    this.output.disconnect();
    this.decoder.close(new RomwaveError("option", "this player has been closed"));
    if (this.ownContext?.state !== "closed") await this.ownContext?.close();
  }

  private get rate(): number {
    return this.output.context.sampleRate;
  }

  private loaded(): AudioInfo {
    if (!this.audio) throw new RomwaveError("option", "no track is loaded", { hint: "await load() first" });
    return this.audio;
  }

  private unload(): void {
    this.isPaused = true;
    this.audio = undefined;
    this.moveTo(0);
  }

  private async configure(options: PlayOptions): Promise<AudioInfo> {
    const audio = await this.decoder.call("configure", { ...options, sampleRate: Math.round(this.rate) });
    this.options = options;
    return audio;
  }

  private moveTo(sample: number): void {
    this.epoch++;
    this.next = sample;
    this.schedule.reset(sample);
    this.fill();
  }

  /** Asks for the next chunk if one is wanted, and so on until enough is waiting. */
  private fill(): void {
    const { audio, schedule, epoch, next } = this;
    if (this.isFilling || this.isPaused || !audio) return;
    if (next >= audio.samples) {
      if (!schedule.isEmpty) return;
      this.pause();
      this.dispatchEvent(new Event("ended"));
    } else if (next - schedule.position < AHEAD_SECONDS * this.rate) {
      this.isFilling = true;
      this.inTurn(async () => {
        if (epoch !== this.epoch) return;
        const planes = await this.decoder.call("read", next, Math.round(CHUNK_SECONDS * this.rate));
        if (epoch !== this.epoch) return;
        schedule.add(next, planes);
        this.next += planes[0].length;
      })
        .catch((error: Error) => {
          if (epoch !== this.epoch) return;
          this.pause();
          this.dispatchEvent(new ErrorEvent("error", { error, message: error.message }));
        })
        .finally(() => {
          this.isFilling = false;
          this.fill();
        });
    }
  }

  private inTurn<T>(task: () => Promise<T>): Promise<T> {
    const result = this.queue.then(task);
    this.queue = result.catch(() => {});
    return result;
  }
}

function isBytes(part: unknown): boolean {
  const { contents = part } = Object(part);
  return "byteLength" in Object(contents);
}
