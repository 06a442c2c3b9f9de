/** What a pull-based stream needs: the next chunk, `undefined` at the end, and a way to let go. */
export interface ChunkSupply<T> {
  next(): Promise<T | undefined>;
  close(): Promise<void>;
}

let polyfill: typeof ReadableStream | undefined;

/** Loads web-streams-polyfill where the runtime's streams are missing or cannot pipe. */
export async function ensureStreams(): Promise<void> {
  if (typeof ReadableStream === "function" && "pipeTo" in ReadableStream.prototype) polyfill = undefined;
  else polyfill = (await import("web-streams-polyfill")).ReadableStream as unknown as typeof ReadableStream;
}

/** A stream that does no work ahead of its reader, and closes its supply however it ends. */
export function pullStream<T>(supply: ChunkSupply<T>): ReadableStream<T> & AsyncIterable<T> {
  let isCancelled = false;
  const stream = new (polyfill ?? ReadableStream)<T>(
    {
      async pull(controller) {
        const chunk = await supply.next().catch(async (error: unknown) => {
          await supply.close();
          throw error;
        });
        if (isCancelled) return;
        if (chunk !== undefined) return controller.enqueue(chunk);
        await supply.close();
        controller.close();
      },
      cancel() {
        isCancelled = true;
        return supply.close();
      },
    },
    { highWaterMark: 0 },
  );
  // Safari's streams are whole but for `for await`, and only its own can be piped to its own sinks.
  return Symbol.asyncIterator in stream
    ? (stream as ReadableStream<T> & AsyncIterable<T>)
    : Object.assign(stream, { [Symbol.asyncIterator]: () => chunks(stream) });
}

async function* chunks<T>(stream: ReadableStream<T>): AsyncGenerator<T> {
  const reader = stream.getReader();
  try {
    for (let result = await reader.read(); !result.done; result = await reader.read()) yield result.value;
  } finally {
    await reader.cancel().catch(() => {});
    reader.releaseLock();
  }
}
