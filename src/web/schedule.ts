/** How far ahead of the clock a buffer must be started, to be sure that it starts at its sample. */
const MARGIN_SECONDS = 0.04;

/** Plays buffers end to end on a context's clock, and knows which of their samples is being heard. */
export class Schedule {
  private readonly output: AudioNode;
  private readonly onProgress: () => void;
  /** What is sounding or waiting, with the sample after each one's last. */
  private readonly nodes: Map<AudioBufferSourceNode, number> = new Map();
  /** The frame of the context at which sample 0 plays, or would have. */
  private origin: number | undefined;
  private first: number = 0;
  /** The sample after the last that has been added. */
  end: number = 0;

  /** `onProgress` is called as each buffer ends. Unlike a timer, it keeps its pace in a hidden tab. */
  constructor(output: AudioNode, onProgress: () => void) {
    this.output = output;
    this.onProgress = onProgress;
  }

  get position(): number {
    if (this.origin === undefined) return this.first;
    return Math.max(this.first, Math.min(this.end, this.frame - this.origin));
  }

  get isEmpty(): boolean {
    return this.nodes.size === 0;
  }

  /** Adds audio from sample `from` on. It takes the place of whatever was to play from there. */
  add(from: number, planes: readonly Float32Array<ArrayBuffer>[]): void {
    const { context } = this.output;
    const { sampleRate } = context;
    const soonest = this.frame + Math.ceil(MARGIN_SECONDS * sampleRate);
    // The sound has run dry, so it goes on from here, late.
    if (this.origin === undefined || this.origin + this.end < soonest) this.reset(from);
    this.origin ??= soonest - from;
    // Where earlier audio is still playing, what comes too late to replace it is left out.
    const start = Math.max(from, soonest - this.origin);
    const length = from + planes[0].length - start;
    if (length <= 0) return;
    const buffer = context.createBuffer(planes.length, length, sampleRate);
    for (const [channel, plane] of planes.entries()) buffer.copyToChannel(plane.subarray(start - from), channel);
    const time = (this.origin + start) / sampleRate;
    for (const [old, end] of this.nodes) {
      if (end <= start) continue;
      old.stop(time);
      this.nodes.set(old, start);
    }
    const node = new AudioBufferSourceNode(context, { buffer });
    node.onended = () => {
      node.disconnect();
      if (this.nodes.delete(node)) this.onProgress();
    };
    node.connect(this.output);
    node.start(time);
    this.end = start + buffer.length;
    this.nodes.set(node, this.end);
  }

  /** Falls silent, and stands at `position`. */
  reset(position: number): void {
    for (const node of this.nodes.keys()) node.stop();
    this.nodes.clear();
    this.origin = undefined;
    this.first = position;
    this.end = position;
  }

  private get frame(): number {
    const { currentTime, sampleRate } = this.output.context;
    return Math.round(currentTime * sampleRate);
  }
}
