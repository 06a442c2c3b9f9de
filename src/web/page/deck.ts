import type { StreamDescriptor } from "../../core/descriptor.ts";
import { counted, grouped } from "../../core/error.ts";
import { stemOf } from "../../core/names.ts";
import type { Input } from "../../pipeline/open-input.ts";
import type { LoadedTrack } from "../decoder.ts";
import type { Target } from "../opener.ts";
import { Player } from "../player.ts";
import type { Remote } from "../remote.ts";
import { byId, download, element } from "./dom.ts";
import type { Library } from "./library.ts";
import { Settings } from "./settings.ts";
import { Waveform } from "./waveform.ts";
import { timeText } from "./words.ts";

export interface DeckEvents {
  onEnded(): void;
  onError(error: unknown): void;
}

/** The track in hand: its facts, waveform, transport and settings. */
export class Deck {
  private readonly library: Remote<Library>;
  private readonly onError: DeckEvents["onError"];
  private readonly player: Player = new Player();
  private readonly settings: Settings = new Settings(() => this.adjust());
  private readonly waveform: Waveform = new Waveform((seconds) => this.seek(seconds));
  private current: { readonly target: Target; readonly track: LoadedTrack } | undefined;
  private loads: number = 0;
  private drawings: number = 0;
  private frame: number = 0;
  /** The user has paused, so an edit does not start the sound again. */
  private isHeld: boolean = false;

  constructor(library: Remote<Library>, { onEnded, onError }: DeckEvents) {
    this.library = library;
    this.onError = onError;
    this.player.addEventListener("ended", () => {
      this.tick();
      onEnded();
    });
    this.player.addEventListener("error", (event) => onError((event as ErrorEvent).error));
    byId("play").addEventListener("click", () => this.toggle());
    byId("save-wav").addEventListener("click", () => this.save().catch(onError));
    // Safari lets a context start only during a click, and a track is ready only some time after it.
    addEventListener("click", () => void (this.player.output.context as AudioContext).resume(), { once: true });
    const volume = byId<HTMLInputElement>("volume");
    volume.addEventListener("input", () => {
      const { gain, context } = this.player.output;
      gain.setTargetAtTime(volume.valueAsNumber ** 2, context.currentTime, 0.02);
    });
  }

  /**
   * Shows a track, and plays it. With `isEdit` it stands in for the last one, from the same time. Resolves to
   * `undefined` when a later call has overtaken this one.
   */
  async load(input: Input, target: Target, isEdit: boolean = false): Promise<LoadedTrack | undefined> {
    const { player, settings } = this;
    const load = ++this.loads;
    const resumeAt = isEdit && player.position < player.duration ? player.position : 0;
    this.current = undefined;
    this.drawings++;
    try {
      const track = await player.load(input, { ...target, ...this.playback(), mute: undefined, solo: undefined });
      if (load !== this.loads) return undefined;
      this.current = { target, track };
      byId("deck").hidden = false;
      byId("deck").inert = false;
      byId("facts").replaceChildren(...factsOf(track.descriptor).map((fact) => element("li", {}, fact)));
      settings.show(track.descriptor);
      if (!isEdit) this.waveform.show(undefined);
      this.drawWaveform().catch(this.onError);
      player.seek(resumeAt < player.duration ? resumeAt : 0);
      // Until the user has clicked or typed, the browser would keep it silent.
      if (navigator.userActivation?.hasBeenActive !== false && !(isEdit && this.isHeld)) this.toggle();
      this.tick();
      return track;
    } catch (error) {
      if (load === this.loads) throw error;
      return undefined;
    }
  }

  /** Falls silent. With `keepsPlace` the controls stay in view, so that an editor below them does not jump. */
  unload(keepsPlace: boolean = false): void {
    this.loads++;
    this.drawings++;
    this.current = undefined;
    this.player.pause();
    this.tick();
    byId("deck").inert = true;
    if (keepsPlace) return;
    byId("deck").hidden = true;
    byId("facts").replaceChildren();
  }

  toggle(): void {
    if (!this.current) return;
    this.isHeld = !this.player.paused;
    if (this.isHeld) this.player.pause();
    else this.player.play().catch(this.onError);
    this.tick();
  }

  private seek(seconds: number): void {
    if (this.current) this.player.seek(seconds);
    this.tick();
  }

  private playback(): Settings["options"] {
    return { ...this.settings.options, ...(this.settings.isEndless && { loops: Infinity }) };
  }

  private adjust(): void {
    if (!this.current) return;
    Promise.all([this.player.adjust(this.playback()).then(() => this.tick()), this.drawWaveform()]).catch(this.onError);
  }

  private async drawWaveform(): Promise<void> {
    if (!this.current) return;
    const drawing = ++this.drawings;
    const options = { ...this.settings.options, ...(this.settings.isEndless && { loops: 1, fadeSeconds: 0 }) };
    this.waveform.isBusy = true;
    try {
      const audio = await this.library.call("startPeaks", this.current.target, options);
      while (drawing === this.drawings) {
        const { lanes, isWhole } = await this.library.call("morePeaks");
        if (drawing !== this.drawings) return;
        this.waveform.show(audio, lanes);
        this.waveform.isBusy = !isWhole;
        this.tick();
        if (isWhole) return;
      }
    } catch (error) {
      if (drawing === this.drawings) throw error;
    }
  }

  private async save(): Promise<void> {
    const button = byId("save-wav");
    if (!this.current || button.ariaBusy) return;
    const { target, track } = this.current;
    button.ariaBusy = "true";
    try {
      const name = `${stemOf(track.path.split("/").at(-1) ?? "")}.wav`;
      download(await this.library.call("wav", target, this.settings.options), name);
    } finally {
      button.ariaBusy = null;
    }
  }

  /** Brings the transport up to date, and goes on doing so while it plays. */
  private tick(): void {
    const { position, duration, paused } = this.player;
    byId("play").ariaLabel = paused ? "Play" : "Pause";
    byId("time").textContent = `${timeText(position)} / ${timeText(duration)}`;
    this.waveform.setPosition(position);
    cancelAnimationFrame(this.frame);
    if (!paused) this.frame = requestAnimationFrame(() => this.tick());
  }
}

function factsOf({ format, codec, sampleRate, channels, loop, stems }: StreamDescriptor): string[] {
  const layout = ["mono", "stereo"][channels - 1] ?? counted(channels, "channel");
  return [
    format,
    codec,
    ...(stems ? [counted(stems.length, "track")] : [`${grouped(sampleRate)} Hz`, layout]),
    loop ? `loop ${timeText(loop.start / sampleRate)} – ${timeText(loop.end / sampleRate)}` : "no loop",
  ];
}
