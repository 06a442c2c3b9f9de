import type { AudioInfo } from "../../core/playback.ts";
import { byId } from "./dom.ts";
import { timeText } from "./words.ts";

const KEY_SECONDS = 5;

/** The outline of all that will play, with its loop and the position. It is a slider too. */
export class Waveform {
  private readonly box: HTMLElement = byId("waveform");
  private readonly canvas: HTMLCanvasElement = byId("outline");
  private audio: AudioInfo | undefined;
  private lanes: readonly Int16Array[] = [];
  private seconds: number = 0;

  constructor(onSeek: (seconds: number) => void) {
    const { box } = this;
    const seek = (seconds: number): void => {
      if (this.audio) onSeek(Math.max(0, Math.min(this.duration, seconds)));
    };
    const point = ({ clientX }: PointerEvent): void => {
      const { left, width } = box.getBoundingClientRect();
      seek(((clientX - left) / width) * this.duration);
    };
    box.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      box.setPointerCapture(event.pointerId);
      point(event);
    });
    box.addEventListener("pointermove", (event) => box.hasPointerCapture(event.pointerId) && point(event));
    box.addEventListener("keydown", (event) => {
      const step = Math.min(KEY_SECONDS, this.duration / 10);
      const by = { ArrowLeft: -step, ArrowRight: step, Home: -Infinity, End: Infinity }[event.key];
      if (by === undefined || event.altKey) return;
      event.preventDefault();
      seek(this.seconds + by);
    });
    new ResizeObserver(() => this.paint()).observe(box);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.paint());
  }

  set isBusy(isBusy: boolean) {
    this.box.ariaBusy = String(isBusy);
  }

  show(audio: AudioInfo | undefined, lanes: readonly Int16Array[] = []): void {
    this.audio = audio;
    this.lanes = lanes;
    const region = byId("loop-region");
    region.hidden = !audio?.loop;
    if (audio?.loop) {
      region.style.left = `${(100 * audio.loop.start) / audio.samples}%`;
      region.style.width = `${(100 * (audio.loop.end - audio.loop.start)) / audio.samples}%`;
    }
    this.box.ariaValueMax = this.duration.toFixed(1);
    this.paint();
  }

  /** An endless track is drawn up to the end of its loop, so a later time is shown within that. */
  setPosition(seconds: number): void {
    const { loop, sampleRate = 1 } = this.audio ?? {};
    const sample = seconds * sampleRate;
    const isPast = loop && seconds > this.duration + 0.001;
    this.seconds = isPast ? (loop.start + ((sample - loop.start) % (loop.end - loop.start))) / sampleRate : seconds;
    this.box.style.setProperty("--played", `${Math.min(100, (100 * this.seconds) / this.duration || 0)}%`);
    // A screen reader speaks each change, so whole seconds are enough.
    this.box.ariaValueNow = String(Math.floor(this.seconds));
    this.box.ariaValueText = timeText(Math.floor(this.seconds));
  }

  private get duration(): number {
    return this.audio ? this.audio.samples / this.audio.sampleRate : 0;
  }

  private paint(): void {
    const { canvas, lanes, audio } = this;
    const width = Math.round(this.box.clientWidth * devicePixelRatio);
    const height = Math.round(this.box.clientHeight * devicePixelRatio);
    Object.assign(canvas, { width, height });
    const pen = canvas.getContext("2d");
    if (!pen || !audio) return;
    pen.fillStyle = getComputedStyle(canvas).color;
    const reach = height / lanes.length / 2;
    // Quiet audio is enlarged, within reason.
    const loudest = Math.max(4096, ...lanes.map((lane) => lane.reduce((most, n) => Math.max(most, Math.abs(n)), 0)));
    const scale = (0.86 * reach) / loudest;
    for (const [n, lane] of lanes.entries()) {
      const columns = lane.length / 2;
      for (let x = 0; x < width && columns > 0; x++) {
        const first = Math.floor((x * columns) / width);
        const peaks = lane.subarray(2 * first, 2 * Math.max(first + 1, Math.floor(((x + 1) * columns) / width)));
        const [low, high] = [Math.min(...peaks), Math.max(...peaks)];
        pen.fillRect(x, (2 * n + 1) * reach - high * scale, 1, Math.max(1, (high - low) * scale));
      }
    }
    if (!audio.loop) return;
    // Each later jump back is a dashed line, unless they would crowd.
    const [end, length] = [audio.loop.end, audio.loop.end - audio.loop.start].map((n) => (n * width) / audio.samples);
    pen.fillStyle = getComputedStyle(byId("loop-region")).color;
    for (let x = end + length; x < width - 1 && length > 24; x += length)
      for (let y = 0; y < height; y += 10) pen.fillRect(Math.round(x), y, 1, 5);
  }
}
