import { BaseSource, type ByteSource, blobSource, bytesSource, joinSources } from "./byte-source.ts";
import { RomwaveError } from "./error.ts";

/** A request costs far more than its bytes, so parsers' small reads share a block. */
const BLOCK_BYTES = 128 * 1024;
const KEPT_BLOCKS = 64;

/** Resolves an address as a link on the page would be. */
export function toUrl(address: string | URL): URL {
  let url: URL | undefined;
  try {
    url = new URL(address, globalThis.document?.baseURI ?? globalThis.location?.href);
  } catch {
    // Refused below, with any other address that cannot be fetched.
  }
  if (url && /^(https?|blob|data):$/.test(url.protocol)) return url;
  throw new RomwaveError("option", `"${address}" is no web address`, {
    hint: 'openFile in "romwave/node" opens a file on disk',
  });
}

/** A file on a web server, read by range requests. Where the server ignores them, it is downloaded once. */
export async function urlSource(url: URL): Promise<ByteSource> {
  const first = await request(url, `0-${BLOCK_BYTES - 1}`);
  // Only an empty file has no first byte.
  if (first.status === 416) return bytesSource(new Uint8Array(0));
  if (first.status !== 206) return whole(first);
  const head = await bytesOf(first);
  let size = rangeOf(first)?.size;
  if (size === undefined) {
    // Another origin hides Content-Range unless its server says otherwise, but never Content-Length.
    const all = await request(url, "0-");
    size = Number(all.headers.get("content-length") ?? NaN);
    if (all.status !== 206 || !Number.isSafeInteger(size)) return whole(all);
    await all.body?.cancel();
  }
  return size === head.length ? bytesSource(head) : new RangeSource(url, size, head);
}

/** A web page is what many servers send for any name that they do not have. */
export async function isOnServer(url: URL): Promise<boolean> {
  const response = await request(url, "0-0").catch(() => undefined);
  await response?.body?.cancel();
  return response !== undefined && !response.headers.get("content-type")?.startsWith("text/html");
}

class RangeSource extends BaseSource {
  private readonly url: URL;
  /** By number, the least recently used first. */
  private readonly blocks: Map<number, Promise<Uint8Array>> = new Map();
  private downloaded: ByteSource | undefined;

  constructor(url: URL, size: number, head: Uint8Array) {
    super(size);
    this.url = url;
    if (head.length === BLOCK_BYTES) this.blocks.set(0, Promise.resolve(head));
  }

  protected async fetch(offset: number, length: number): Promise<Uint8Array> {
    if (length === 0) return new Uint8Array(0);
    const first = Math.floor(offset / BLOCK_BYTES);
    const end = Math.ceil((offset + length) / BLOCK_BYTES);
    const parts: Promise<Uint8Array>[] = [];
    for (let number = first; number < end; number++) {
      const block = this.blocks.get(number) ?? this.requestRun(number, end);
      this.blocks.delete(number);
      this.blocks.set(number, block);
      parts.push(block);
    }
    for (const number of this.blocks.keys()) if (this.blocks.size > KEPT_BLOCKS) this.blocks.delete(number);
    return joinSources(await Promise.all(parts)).read(offset - first * BLOCK_BYTES, length);
  }

  /** Asks at once for the missing blocks from `first` on, and returns that one. */
  private requestRun(first: number, limit: number): Promise<Uint8Array> {
    let end = first + 1;
    while (end < limit && !this.blocks.has(end)) end++;
    const run = this.download(first * BLOCK_BYTES, Math.min(this.size, end * BLOCK_BYTES));
    const blocks = Array.from({ length: end - first }, (_, n) =>
      run.then((bytes) => bytes.slice(n * BLOCK_BYTES, (n + 1) * BLOCK_BYTES)),
    );
    for (const [n, block] of blocks.entries()) {
      this.blocks.set(first + n, block);
      // A later read tries again.
      block.catch(() => this.blocks.delete(first + n));
    }
    return blocks[0];
  }

  /** A server may send less than is asked for, or all of the file. */
  private async download(start: number, end: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(end - start);
    for (let at = start; at < end; ) {
      const part = await (this.downloaded?.read(at, end - at) ?? this.requestPart(at, end));
      bytes.set(part, at - start);
      at += part.length;
    }
    return bytes;
  }

  private async requestPart(start: number, end: number): Promise<Uint8Array> {
    const response = await request(this.url, `${start}-${end - 1}`);
    const body = await whole(response);
    const range = response.status === 206 ? rangeOf(response) : { start: 0, size: body.size };
    if (response.status === 416 || (range?.size ?? this.size) !== this.size)
      throw new RomwaveError("io", "the file has changed on the server", { hint: "open it again" });
    if (response.status !== 206) {
      this.downloaded = body;
      return body.read(start, end - start);
    }
    if (body.size === 0 || body.size > end - start || (range?.start ?? start) !== start)
      throw new RomwaveError("io", "the server sent other bytes than were asked for", { offset: start });
    return body.read(0, body.size);
  }
}

async function request(url: URL, range: string): Promise<Response> {
  const response = await fetch(url, { headers: { range: `bytes=${range}` } }).catch(() => {
    throw new RomwaveError("io", `cannot fetch it from ${url.host || "its address"}`, {
      hint: "the server may be down, or may not allow requests from other origins",
    });
  });
  if (response.ok || response.status === 416) return response;
  await response.body?.cancel();
  const code = response.status === 404 || response.status === 410 ? "missing" : "io";
  throw new RomwaveError(code, `the server answered ${response.status} ${response.statusText}`.trim());
}

async function whole(response: Response): Promise<ByteSource> {
  return blobSource(await response.blob().catch(brokenOff));
}

async function bytesOf(response: Response): Promise<Uint8Array> {
  return new Uint8Array(await response.arrayBuffer().catch(brokenOff));
}

function brokenOff(): never {
  throw new RomwaveError("io", "the download broke off");
}

function rangeOf({ headers }: Response): { start: number; size: number | undefined } | undefined {
  const [, start, size] = /^bytes (\d+)-\d+\/(\d+)?/.exec(headers.get("content-range") ?? "") ?? [];
  return start === undefined ? undefined : { start: Number(start), size: size === undefined ? size : Number(size) };
}
