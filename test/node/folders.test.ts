import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { makeFolders, removeEmptyFolders } from "../../src/node/folders.ts";
import { sandbox } from "../support/cli.ts";

test("only the folders that were made, and are still empty, are taken away again", () => {
  const box = sandbox({ "old/file": "" });
  const made = makeFolders(box.path("old/a/b/c"));
  expect(made).toEqual(["old/a/b/c", "old/a/b", "old/a"].map((name) => box.path(name)));
  box.write("old/a/kept", "");
  removeEmptyFolders(made);
  expect([existsSync(box.path("old/a/b")), box.files()]).toEqual([false, ["old/a/kept", "old/file"]]);
});

test("a folder that cannot be made leaves none of those above it", () => {
  const box = sandbox();
  expect(() => makeFolders(box.path(`a/${"x".repeat(300)}`))).toThrow();
  expect(existsSync(box.path("a"))).toBe(false);
});
