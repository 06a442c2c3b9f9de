import { bytesSource } from "../../src/core/byte-source.ts";
import { folderOf } from "../../src/core/container.ts";
import { DEFAULTS } from "../../src/defaults.ts";
import { rootItem } from "../../src/pipeline/root.ts";

/** Opens `path` in a folder in memory. `files` maps names to bytes or text. Warnings are collected as text. */
export async function openAmong(files, path = Object.keys(files)[0], options = {}) {
  const warnings = [];
  const entries = Object.entries(files).map(([name, contents]) => ({
    name,
    open: () => bytesSource(typeof contents === "string" ? new TextEncoder().encode(contents) : contents),
  }));
  const onWarning = ({ message, line }) => warnings.push(line ? `${line}: ${message}` : message);
  const root = rootItem({ name: "", folder: folderOf(entries) }, "", { onWarning, ...options }, DEFAULTS);
  return { item: await root.open(path), warnings };
}

/** All of a stream, as one array. */
export async function collect(stream) {
  const chunks = [];
  for await (const chunk of stream) chunks.push(chunk);
  const all = new (chunks[0]?.constructor ?? Int16Array)(chunks.reduce((total, chunk) => total + chunk.length, 0));
  chunks.reduce((at, chunk) => {
    all.set(chunk, at);
    return at + chunk.length;
  }, 0);
  return all;
}

/** Decodes the first of `files`, or `options.path`, once through unless `options.play` says otherwise. */
export async function decode(files, { path, play = { ignoreLoop: true }, number, ...options } = {}) {
  const { item, warnings } = await openAmong(files, path, options);
  const track = await item.track(number);
  return { pcm: await collect(track.stream(play)), descriptor: track.descriptor, track, warnings };
}

/** Repeatable bytes with no pattern. */
export function noise(length, seed = 1) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return Uint8Array.from({ length }, () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 24;
  });
}

/** The chunks of a WAV file, and its samples if they are 16-bit. */
export function readWav(bytes) {
  const file = Buffer.from(bytes);
  const chunks = {};
  for (let at = 12; at + 8 <= file.length; ) {
    const size = file.readUInt32LE(at + 4);
    chunks[file.toString("latin1", at, at + 4)] = file.subarray(at + 8, at + 8 + size);
    at += 8 + size + (size % 2);
  }
  const format = chunks["fmt "];
  const pcm = format.readUInt16LE(14) === 16 ? new Int16Array(new Uint8Array(chunks.data).buffer) : undefined;
  const channels = format.readUInt16LE(2);
  return {
    chunks,
    channels,
    sampleRate: format.readUInt32LE(4),
    samples: chunks.data.length / format.readUInt16LE(12),
    pcm,
  };
}
