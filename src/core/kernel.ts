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
  private readonly memory: WebAssembly.Memory;
  private view: Uint8Array;

  constructor(instance: WebAssembly.Instance) {
    const exported = instance.exports as unknown as Functions & Runtime;
    this.functions = exported;
    this.memory = exported.memory;
    this.view = new Uint8Array(this.memory.buffer);
  }

  /** The kernel's memory, grown to at least `size` bytes. Growing empties the views that were made before. */
  reserve(size: number): Uint8Array<ArrayBuffer> {
    if (size > this.view.length) {
      this.memory.grow(Math.ceil((size - this.view.length) / PAGE_BYTES));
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
