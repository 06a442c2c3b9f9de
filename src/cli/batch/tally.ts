import type { SingleBar } from "cli-progress";
import { counted, grouped } from "../../core/error.ts";
import { onExit } from "../../node/exit.ts";
import { Survey } from "../../pipeline/survey.ts";
import { note, printJson } from "../report.ts";
import type { Outcome } from "./jobs.ts";

const BAR_STEPS = 1000;

/** Counts a batch's outcomes, and shows them: a bar on a terminal, JSON lines on request, and a summary. */
export class Tally {
  readonly counts: Record<Outcome["status"], number> = {
    written: 0,
    exists: 0,
    "not-audio": 0,
    filtered: 0,
    duplicate: 0,
    failed: 0,
  };
  readonly survey: Survey = new Survey();
  private readonly failures: string[] = [];
  private readonly isJson: boolean;
  private bar: SingleBar | undefined;
  private progress: number = 0;

  constructor(isJson: boolean) {
    this.isJson = isJson;
  }

  async showBar(): Promise<void> {
    if (!process.stderr.isTTY || (this.isJson && process.stdout.isTTY)) return;
    const { default: progress } = await import("cli-progress");
    const options = {
      format: "{bar} {percentage}%  {done}",
      barsize: 30,
      clearOnComplete: true,
      forceRedraw: true,
      linewrap: true,
    };
    this.bar = new progress.SingleBar(options, progress.Presets.shades_classic);
    this.bar.start(BAR_STEPS, 0, { done: "" });
    onExit(() => this.bar?.stop());
  }

  add(outcome: Outcome): void {
    this.counts[outcome.status]++;
    if (outcome.status === "not-audio") this.survey.count(outcome.kind);
    if (outcome.status === "failed") this.failures.push(outcome.error);
    if (this.isJson) printJson(outcome);
  }

  advance(share: number): void {
    this.progress += share;
    const { written, failed } = this.counts;
    this.bar?.update(Math.floor(this.progress * BAR_STEPS), {
      done: `${grouped(written)} written${failed ? `, ${grouped(failed)} failed` : ""}`,
    });
  }

  stopBar(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  summarise(folder: string): void {
    const { written, exists, filtered, duplicate, failed, "not-audio": other } = this.counts;
    if (this.isJson) printJson({ status: "summary", written, exists, notAudio: other, filtered, duplicate, failed });
    const parts = [
      `Wrote ${counted(written, "file")} to ${folder}`,
      exists > 0 && `${grouped(exists)} already there`,
      filtered > 0 && `${grouped(filtered)} left out`,
      duplicate > 0 && `${grouped(duplicate)} part of another`,
      other > 0 && `${grouped(other)} not audio`,
    ];
    note(`${parts.filter(Boolean).join("; ")}${failed > 0 ? `; ${grouped(failed)} failed:` : "."}`);
    for (const failure of this.failures.sort()) note(`  ${failure}`);
  }
}
