import { createHash } from "node:crypto";
import { type ByteSource, chunksOf } from "../core/byte-source.ts";
import type { Extent } from "../core/container.ts";
import { RomwaveError } from "../core/error.ts";
import { checkLimit, LIMITS } from "../core/limits.ts";

export const MANIFEST_NAME = "romwave.json";
/** The bytes of the container that are in none of its files. */
export const REST_NAME = "romwave.bin";
/** It starts with this, so that nothing takes it for the container itself. */
export const REST_MAGIC = "romwave rest\n\0\0\0";
export const MANIFEST_VERSION = 1;

export interface ManifestFile {
  /** Below the folder, with forward slashes. */
  readonly path: string;
  /** How the container refers to it. */
  readonly key: string | number;
  readonly sha256: string;
  /** The file's last `size` bytes lay at `offset`. A compressed container has neither, as it is kept whole. */
  readonly offset?: number | undefined;
  readonly size?: number | undefined;
}

/** A range of the container that is one byte repeated, or that lies in the file of the rest, `from` that offset. */
export type RestRange = Extent & ({ readonly fill: number } | { readonly from: number });

/**
 * Where every byte of a container was, and nothing about what its format means, so that it lasts. Users keep these:
 * whatever an older romwave would misread needs a new version, and the old versions must still pack.
 */
export interface Manifest {
  readonly version: number;
  /** The short name of the format. */
  readonly container: string;
  /** The container's own file name. */
  readonly name: string;
  readonly size: number;
  readonly restSha256: string;
  readonly files: readonly ManifestFile[];
  readonly rest: readonly RestRange[];
}

export async function sha256Of(source: ByteSource): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of chunksOf(source)) hash.update(chunk);
  return hash.digest("hex");
}

/** One record a line, so that it reads and compares well. */
export function manifestText({ files, rest, ...head }: Manifest): string {
  const list = (rows: readonly object[]): string =>
    `[${rows.map((row) => `\n    ${JSON.stringify(row)}`).join(",")}\n  ]`;
  const fields = Object.entries({ format: "romwave manifest", ...head }).map(([key, value]) => [
    key,
    JSON.stringify(value),
  ]);
  const lines = [...fields, ["files", list(files)], ["rest", list(rest)]].map(([key, value]) => `  "${key}": ${value}`);
  return `{\n${lines.join(",\n")}\n}\n`;
}

type Fields = Readonly<Record<string, unknown>>;

export function parseManifest(text: string, path: string): Manifest {
  const refuse = (detail: string): never => {
    throw new RomwaveError("malformed", detail, { path, hint: "extract again, and copy your files over the new ones" });
  };
  const object = (value: unknown, what: string): Fields =>
    typeof value === "object" && value !== null ? (value as Fields) : refuse(`${what} is not an object`);
  const string = (fields: Fields, key: string): string =>
    typeof fields[key] === "string" ? fields[key] : refuse(`"${key}" must be text`);
  const number = (fields: Fields, key: string, most: number): number => {
    const value = fields[key];
    const isValid = typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= most;
    return isValid ? value : refuse(`"${key}" cannot be ${JSON.stringify(value)}`);
  };
  const rows = (fields: Fields, key: string): Fields[] =>
    Array.isArray(fields[key])
      ? fields[key].map((row) => object(row, `a row of "${key}"`))
      : refuse(`"${key}" is not a list`);

  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    refuse(`it is not JSON: ${(error as Error).message}`);
  }
  const root = object(json, "the manifest");
  if (root.format !== "romwave manifest") refuse("this is not a manifest of romwave's");
  const version = number(root, "version", Infinity) || refuse("there is no version 0");
  if (version > MANIFEST_VERSION) {
    const detail = `the manifest has version ${version}, and this romwave reads up to version ${MANIFEST_VERSION}`;
    throw new RomwaveError("unsupported", detail, { path, hint: "update romwave" });
  }
  const size = checkLimit("packedBytes", number(root, "size", Infinity), "bytes to pack");
  const extent = (row: Fields): Extent => {
    const offset = number(row, "offset", size);
    return { offset, size: number(row, "size", size - offset) };
  };
  const files = rows(root, "files").map((row): ManifestFile => {
    const file = string(row, "path");
    if (/[\\:]/.test(file) || file.split("/").some((name) => name === "" || name === "." || name === ".."))
      refuse(`the path ${JSON.stringify(file)} does not stay inside the folder`);
    const key = typeof row.key === "number" ? number(row, "key", LIMITS.packedBytes) : string(row, "key");
    return { path: file, key, sha256: string(row, "sha256"), ...("offset" in row && extent(row)) };
  });
  const rest = rows(root, "rest").map((row) => ({
    ...extent(row),
    ...("fill" in row ? { fill: number(row, "fill", 0xff) } : { from: number(row, "from", LIMITS.packedBytes) }),
  }));
  const [container, name, restSha256] = ["container", "name", "restSha256"].map((key) => string(root, key));
  return { version, container, name, size, restSha256, files, rest };
}
