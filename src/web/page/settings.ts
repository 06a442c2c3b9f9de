import type { StreamDescriptor } from "../../core/descriptor.ts";
import type { PlaybackOptions } from "../../core/playback.ts";
import { byId, element } from "./dom.ts";

/** The controls for loops and fade, and for mute and solo. */
export class Settings {
  private readonly loops: HTMLInputElement = byId("loops");
  private readonly fade: HTMLInputElement = byId("fade");
  private readonly mode: HTMLSelectElement = byId("mode");
  private readonly muted: Set<number> = new Set();
  private readonly soloed: Set<number> = new Set();
  private readonly onChange: () => void;
  private hasLoop: boolean = false;

  constructor(onChange: () => void) {
    this.onChange = onChange;
    byId("looping").addEventListener("change", () => {
      // A value that the field refuses goes back to the default, so that what shows is what plays.
      for (const field of [this.loops, this.fade]) if (!field.validity.valid) field.value = field.defaultValue;
      this.enable();
      onChange();
    });
  }

  get isEndless(): boolean {
    return this.mode.value === "endless";
  }

  /** Every key is there, so that these replace earlier options whole. */
  get options(): PlaybackOptions {
    const amount = (field: HTMLInputElement): number => Number(field.validity.valid ? field.value : field.defaultValue);
    return {
      loops: amount(this.loops),
      fadeSeconds: amount(this.fade),
      outro: this.mode.value === "outro",
      ignoreLoop: this.mode.value === "once",
      mute: this.muted.size > 0 ? [...this.muted] : undefined,
      solo: this.soloed.size > 0 ? [...this.soloed] : undefined,
    };
  }

  /** Mute and solo belong to one track, and start afresh. */
  show({ loop, stems, channels }: StreamDescriptor): void {
    this.muted.clear();
    this.soloed.clear();
    this.hasLoop = loop !== undefined;
    this.enable();
    const parts = stems ?? Array.from({ length: channels }, (_, channel) => channel);
    const nameOf = (part: number): string =>
      stems ? `Track ${part}` : channels === 2 ? ["Left", "Right"][part] : `Channel ${part}`;
    byId("mixer").hidden = parts.length < 2;
    byId("mixer-title").textContent = stems ? "Tracks" : "Channels";
    byId("strips").replaceChildren(
      ...parts.map((part) =>
        element(
          "div",
          { className: "strip" },
          element("span", {}, nameOf(part)),
          this.toggle("Mute", this.muted, part, nameOf(part)),
          this.toggle("Solo", this.soloed, part, nameOf(part)),
        ),
      ),
    );
  }

  private toggle(action: string, chosen: Set<number>, part: number, name: string): HTMLElement {
    const label = `${action} ${name.toLowerCase()}`;
    const properties = { className: action.toLowerCase(), title: label, ariaLabel: label, ariaPressed: "false" };
    const button = element("button", properties, action[0]);
    button.addEventListener("click", () => {
      if (!chosen.delete(part)) chosen.add(part);
      button.ariaPressed = String(chosen.has(part));
      this.onChange();
    });
    return button;
  }

  private enable(): void {
    const mode = this.hasLoop ? this.mode.value : "once";
    this.mode.disabled = !this.hasLoop;
    this.loops.disabled = mode !== "fade" && mode !== "outro";
    this.fade.disabled = mode !== "fade";
  }
}
