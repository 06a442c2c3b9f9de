/** How long a thread may work before timers, messages and signals get their turn. */
const MAX_BUSY_MS = 20;
let lastPause = 0;
let isAlone = true;

export function isPauseDue(): boolean {
  return Date.now() - lastPause > MAX_BUSY_MS;
}

export async function pause(): Promise<void> {
  await new Promise(setImmediate);
  lastPause = Date.now();
}

/** Says that other threads keep the other cores busy, so that work handed off would only be moved. */
export function noteBusyCores(): void {
  isAlone = false;
}

export function hasSpareCore(): boolean {
  return isAlone;
}
