import { emitKeypressEvents, type Key } from "node:readline";
import { printable } from "../../core/names.ts";
import { onExit } from "../../node/exit.ts";

const CLEAR_LINE = "\r\x1b[K";
const HIDE_CURSOR = "\x1b[?25l";
const SHOW_CURSOR = "\x1b[?25h";

/** Keys and a status line, where there is a terminal. It is left as it was found, however the process ends. */
export class Terminal {
  readonly hasKeys: boolean = process.stdin.isTTY === true;
  private readonly hasScreen: boolean = process.stderr.isTTY === true;
  private readonly forgetExit: () => void = onExit(() => this.close());

  constructor(onKey: (name: string) => void) {
    if (this.hasScreen) process.stderr.write(HIDE_CURSOR);
    if (!this.hasKeys) return;
    emitKeypressEvents(process.stdin);
    process.stdin.setRawMode(true);
    process.stdin.on("keypress", (_: string, key: Key) => {
      // Raw mode turns Ctrl-C into a key, so we raise the signal ourselves.
      if (key.ctrl && key.name === "c") process.kill(process.pid, "SIGINT");
      else if (key.name) onKey(key.name);
    });
  }

  status(line: string): void {
    // Wrapping is off while it is drawn, so that it stays one line however wide its characters are.
    if (this.hasScreen) process.stderr.write(`${CLEAR_LINE}\x1b[?7l${printable(line)}\x1b[?7h`);
  }

  close(): void {
    this.forgetExit();
    if (this.hasScreen) process.stderr.write(CLEAR_LINE + SHOW_CURSOR);
    if (this.hasKeys) process.stdin.setRawMode(false).pause();
  }
}
