const PAGE_BYTES = 0x10000;

/** What AssemblyScript exports beside a kernel's own functions. */
interface Runtime {
  readonly memory: WebAssembly.Memory;
}

/**
 * A running WebAssembly module. All its callers on a thread share it, so nothing may be left in its memory across an
 * `await`: copy in, call, copy out.
 */
export class Kernel<Functions> {
  readonly functions: Functions;
  /** Its whole memory, as of the last `reserve`. */
  samples: Int16Array = new Int16Array(0);
  words: Int32Array = new Int32Array(0);
  private view: Uint8Array = new Uint8Array(0);
  private readonly memory: WebAssembly.Memory;

  constructor(instance: WebAssembly.Instance) {
    const exported = instance.exports as unknown as Functions & Runtime;
    this.functions = exported;
    this.memory = exported.memory;
  }

  /** The kernel's memory, grown to at least `size` bytes. Growing empties the views that were made before. */
  reserve(size: number): Uint8Array<ArrayBuffer> {
    if (size > this.view.length || this.view.length === 0) {
      const missing = size - this.memory.buffer.byteLength;
      if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE_BYTES));
      this.samples = new Int16Array(this.memory.buffer);
      this.words = new Int32Array(this.memory.buffer);
      this.view = new Uint8Array(this.memory.buffer);
    }
    return this.view as Uint8Array<ArrayBuffer>;
  }
}

const kernels: Map<string, Kernel<unknown> | undefined> = /* @__PURE__ */ new Map();

/**
 * The kernel for the text of a NAME.generated.ts, started on first use. It is `undefined` where WebAssembly or its
 * vector instructions are missing or forbidden; the caller then uses its scalar code.
 */
export function loadKernel<Functions>(base64: string): Kernel<Functions> | undefined {
  if (!kernels.has(base64)) kernels.set(base64, start(base64));
  return kernels.get(base64) as Kernel<Functions> | undefined;
}

/** Starting a kernel takes about as long as this many samples do in code that has not been optimised yet. */
const START_COST_SAMPLES = 1 << 14;
/** So few samples are done before they could be copied in and out. */
const CALL_COST_SAMPLES = 512;
const samplesSeen: Map<string, number> = /* @__PURE__ */ new Map();

/** The same, for a call on this many samples: also `undefined` while the work so far would not repay the kernel. */
export function kernelFor<Functions>(base64: string, samples: number): Kernel<Functions> | undefined {
  const seen = Math.min(START_COST_SAMPLES, (samplesSeen.get(base64) ?? 0) + samples);
  samplesSeen.set(base64, seen);
  return samples >= CALL_COST_SAMPLES && seen === START_COST_SAMPLES ? loadKernel(base64) : undefined;
}

function start(base64: string): Kernel<unknown> | undefined {
  const text = atob(base64);
  const binary = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) binary[at] = text.charCodeAt(at);
  try {
    return new Kernel(new WebAssembly.Instance(new WebAssembly.Module(binary)));
  } catch {
    return undefined;
  }
}
