import { expect, test } from "vitest";
import { DEFAULTS } from "../../src/defaults.ts";
import { openAmong } from "../support/audio.ts";
import { loadSpecimens } from "./exercise.ts";

/** The formats, containers, compressions and codecs that reading an item calls on. */
async function* kindsIn(item) {
  if ("open" in item.entry) {
    const identity = await item.identity();
    yield* [identity.container ?? identity.format, ...identity.wrappers.map(({ container }) => container)];
    const codec = identity.type === "audio" && (await item.track()).descriptor.codec;
    yield DEFAULTS.codecs.find(({ name }) => name === codec);
  }
  for (const child of await item.list()) yield* kindsIn(child);
}

test("there is a specimen of every built-in format, container, compression and codec", async () => {
  const missing = new Set([...DEFAULTS.formats, ...DEFAULTS.containers, ...DEFAULTS.codecs]);
  for (const [, files] of await loadSpecimens())
    for await (const kind of kindsIn((await openAmong(files)).item)) missing.delete(kind);
  expect([...missing].map(({ name, description }) => `${name}: ${description}`)).toEqual([]);
});
