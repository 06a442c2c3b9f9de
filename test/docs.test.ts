import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLI, isOnPath, ROOT, sandbox } from "./support/cli.ts";

const pages = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), "utf8");

/** A block runs unless its fence says `skip`, or `ffmpeg` where there is none; `file=NAME` saves it. */
function blocksOf(page) {
  return [...read(page).matchAll(/^```(\w*) ?(.*)\n([\s\S]*?)^```$/gm)]
    .map(([, language, note, text]) => ({ language, note, text, file: /file=(.+)/.exec(note)?.[1] }))
    .filter(
      ({ language, note, file }) =>
        file || (["sh", "js"].includes(language) && note !== "skip" && (note !== "ffmpeg" || isOnPath("ffmpeg"))),
    );
}

describe.skipIf(process.platform === "win32")("the examples run", () => {
  test.each(pages.filter((page) => blocksOf(page).length > 0))("%s", { timeout: 300_000 }, (page) => {
    const box = sandbox();
    cpSync(join(ROOT, "samples"), box.path("samples"), { recursive: true });
    mkdirSync(box.path("node_modules"));
    symlinkSync(ROOT, box.path("node_modules/romwave"));
    for (const { language, text, file } of blocksOf(page)) {
      if (file) box.write(file, text);
      if (file) continue;
      if (language === "js") box.write("example.mjs", text);
      const script = `romwave() { "${process.execPath}" "${CLI}" "$@"; }\n${text}`;
      const [program, ...args] = language === "js" ? [process.execPath, "example.mjs"] : ["sh", "-ec", script];
      const { status, stderr } = spawnSync(program, args, { cwd: box.folder, encoding: "utf8", maxBuffer: 1 << 28 });
      expect(status, `${text}\n${stderr}`).toBe(0);
    }
  });
});

test.each(pages)("the links in %s lead somewhere", (page) => {
  const targets = [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) =>
    join(ROOT, dirname(page), target),
  );
  expect(targets.filter((target) => !existsSync(target))).toEqual([]);
});

test("the README leads to every page", () => {
  expect(pages.slice(1).filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});
