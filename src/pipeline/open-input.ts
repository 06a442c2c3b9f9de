import { type ByteSource, blobSource, bytesSource } from "../core/byte-source.ts";
import { type FileEntry, type Folder, folderOf } from "../core/container.ts";
import { RomwaveError } from "../core/error.ts";
import { safeName } from "../core/names.ts";
import { ReadAhead } from "../core/read-ahead.ts";
import { ensureStreams } from "../core/streams.ts";
import { isOnServer, toUrl, urlSource } from "../core/url-source.ts";
import { folderOfFiles } from "./file-set.ts";
import type { Item } from "./item.ts";
import { type Defaults, type OpenOptions, rootItem } from "./root.ts";

/** One file. A string is a URL. */
export type FileInput = Uint8Array | ArrayBuffer | Blob | ByteSource | URL | string;

/** A file of a set. A `File` lies at its `webkitRelativePath` or its name, and a URL at its last name. */
export type SetMember = File | URL | string | { readonly path: string; readonly contents: FileInput };

/** One file, or a set of files, which opens as a folder. */
export type Input = FileInput | Iterable<SetMember>;

export interface InputOptions extends OpenOptions {
  /** The file's name, for bytes that have none. Its extension vouches for formats with no magic. */
  readonly name?: string | undefined;
}

/** Opens what a program has at hand, anywhere that JavaScript runs. */
export async function openInput(input: Input, options: InputOptions, defaults: Defaults): Promise<Item> {
  await ensureStreams();
  const top = (folder: Folder): Item => rootItem({ name: "", folder }, "", options, defaults);
  if (!isFile(input)) {
    const files = membersOf(input).map(({ path, contents }) => ({ path, open: () => sourceOf(contents) }));
    return top(folderOfFiles(files));
  }
  const entry = { name: safeName(options.name ?? nameOf(input)), open: () => sourceOf(input) };
  if (!isAddress(input)) return (await top(folderOf([entry])).list())[0];
  const item = await top(folderOnServer(toUrl(input), entry)).open(entry.name);
  // A wrong address is reported by the call that was given it.
  await item.bytes();
  return item;
}

export function isAddress(input: unknown): input is URL | string {
  return typeof input === "string" || input instanceof URL;
}

export function isFile(input: unknown): input is FileInput {
  // By shape, as bytes from another frame or realm fail `instanceof`.
  const { byteLength, size, slice } = Object(input);
  return isAddress(input) || typeof byteLength === "number" || (typeof size === "number" && slice !== undefined);
}

/** The files of a set, each with its path. */
export function membersOf(set: Iterable<SetMember>): { path: string; contents: FileInput }[] {
  if (!(Symbol.iterator in Object(set))) throw notAnInput();
  return Array.from(set, (member) => {
    if (isFile(member)) return { path: (member as File).webkitRelativePath || nameOf(member), contents: member };
    if (typeof member?.path !== "string" || !isFile(member.contents)) throw notAnInput();
    return member;
  });
}

function notAnInput(): RomwaveError {
  return new RomwaveError("option", "this cannot be opened", {
    hint: "give bytes, a Blob, a File, a URL, or a list of Files, URLs or { path, contents }",
  });
}

function nameOf(input: FileInput): string {
  if (!isAddress(input)) return "name" in input && typeof input.name === "string" ? input.name : "input";
  const url = toUrl(input);
  const name = (isOnWeb(url) && url.pathname.split("/").at(-1)) || "input";
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

function isOnWeb({ protocol }: URL): boolean {
  return protocol.startsWith("http");
}

function sourceOf(input: FileInput): ByteSource | Promise<ByteSource> {
  if (isAddress(input)) return urlSource(toUrl(input));
  if (ArrayBuffer.isView(input)) return bytesSource(new Uint8Array(input.buffer, input.byteOffset, input.byteLength));
  if ("byteLength" in input) return bytesSource(new Uint8Array(input));
  return "read" in input ? input : new ReadAhead(blobSource(input));
}

/** A server lists no folders. When a format looks beside a file, the server is asked for the file's TXTH. */
function folderOnServer(url: URL, file: FileEntry): Folder {
  const extension = /\.[^.]+$/.exec(file.name)?.[0] ?? "";
  const names = isOnWeb(url) && extension !== ".txth" ? new Set([file.name, extension, ""]) : [];
  return {
    find: (name) => (name === file.name ? file : undefined),
    async list() {
      for (const stem of names) {
        const name = `${stem}.txth`;
        const beside = new URL(encodeURIComponent(name), url);
        if (await isOnServer(beside)) return [file, { name, open: () => urlSource(beside) }];
      }
      return [file];
    },
  };
}
