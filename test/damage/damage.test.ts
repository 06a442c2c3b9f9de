import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { exercise, loadSpecimens } from "./exercise.ts";
import { damage, damaged, withExtremeFields } from "./mutations.ts";

describe.each(await loadSpecimens())("%s", (_, specimen) => {
  test("is sound to begin with", async () => {
    const { tracks, others, errors } = await exercise(specimen);
    expect(errors).toEqual([]);
    expect(tracks + others).toBeGreaterThan(0);
  });

  test("gives audio or our own error with an extreme in any header field", async () => {
    for (const [what, files] of withExtremeFields(specimen, 0x80))
      await expect(exercise(files), what).resolves.toBeDefined();
  });

  test("gives audio or our own error when cut or changed", async () => {
    const survives = async (changes, salvage) => {
      await expect(exercise(damaged(specimen, changes), { salvage })).resolves.toBeDefined();
    };
    await fc.assert(fc.asyncProperty(damage, fc.boolean(), survives), { seed: 20, numRuns: 60 });
  });
});
