/** Lets tasks run at the same time, first come first served, while their weights add up to at most its capacity. */
export class Gate {
  private readonly capacity: number;
  private readonly waiting: { weight: number; enter: () => void }[] = [];
  private load: number = 0;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  /** A task that is heavier than the capacity runs alone. */
  async pass<T>(wanted: number, task: () => Promise<T>): Promise<T> {
    const weight = Math.max(1, Math.min(wanted, this.capacity));
    if (this.waiting.length === 0 && this.load + weight <= this.capacity) this.load += weight;
    else await new Promise<void>((enter) => this.waiting.push({ weight, enter }));
    try {
      return await task();
    } finally {
      this.load -= weight;
      while (this.waiting.length > 0 && this.load + this.waiting[0].weight <= this.capacity) {
        this.load += this.waiting[0].weight;
        this.waiting.shift()?.enter();
      }
    }
  }
}
