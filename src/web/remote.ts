// Calls of an object's methods across a worker's boundary.
import { type ErrorCode, type ErrorPlace, RomwaveError } from "../core/error.ts";

type Methods<T> = { [K in keyof T]: (...args: never[]) => unknown };
type Fault = ErrorPlace & { readonly code?: ErrorCode; readonly detail: string };

interface Request {
  readonly id: number;
  readonly method: string;
  readonly args: unknown[];
}

interface Reply {
  readonly id: number;
  readonly result?: unknown;
  readonly fault?: Fault;
}

/** In a worker: answers the calls of a `Remote`. */
export function serve<T extends Methods<T>>(service: T): void {
  addEventListener("message", async ({ data: { id, method, args } }: MessageEvent<Request>) => {
    try {
      postMessage({ id, result: await service[method as keyof T](...(args as never[])) } satisfies Reply);
    } catch (error) {
      postMessage({ id, fault: faultOf(error) } satisfies Reply);
    }
  });
}

/** Cloning an error would keep only its message. */
function faultOf(error: unknown): Fault {
  if (!(error instanceof RomwaveError)) return { detail: error instanceof Error ? error.message : String(error) };
  const { code, detail, path, offset, line, hint } = error;
  return { code, detail, path, offset, line, hint };
}

/** What a worker serves, as seen from outside it. */
export class Remote<T extends Methods<T>> {
  private readonly worker: Worker;
  private readonly waiting: Map<number, { resolve(result: unknown): void; reject(error: Error): void }> = new Map();
  private calls: number = 0;
  private failure: Error | undefined;

  constructor(worker: Worker) {
    this.worker = worker;
    worker.addEventListener("message", ({ data: { id, result, fault } }: MessageEvent<Reply>) => {
      const call = this.waiting.get(id);
      this.waiting.delete(id);
      if (!fault) call?.resolve(result);
      else call?.reject(fault.code ? new RomwaveError(fault.code, fault.detail, fault) : new Error(fault.detail));
    });
    worker.addEventListener("error", ({ message }) => {
      const hint = message ? undefined : "was its script bundled and served? docs/browser.md says how";
      this.close(new RomwaveError("io", `the worker has stopped: ${message ?? "it did not load"}`, { hint }));
    });
  }

  call<K extends keyof T & string>(method: K, ...args: Parameters<T[K]>): Promise<Awaited<ReturnType<T[K]>>> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      const id = ++this.calls;
      this.worker.postMessage({ id, method, args } satisfies Request);
      this.waiting.set(id, { resolve, reject });
    });
  }

  /** Ends the worker. Calls, now and later, fail with `reason`. */
  close(reason: Error): void {
    this.failure ??= reason;
    this.worker.terminate();
    for (const { reject } of this.waiting.values()) reject(reason);
    this.waiting.clear();
  }
}
