// Checks that imports run only in the directions that docs/architecture.md gives.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

const PORTABLE = ["src/core", "codecs", "meta", "txth", "src/rom", "src/sequence", "src/pipeline", "src/output"];
const LIBRARY = [...PORTABLE, "src/encode", "src/assets", "src"];

/** What each part may import beside itself. "src" is the entry points directly in it. */
const ALLOWED = {
  "src/core": [],
  codecs: ["src/core"],
  meta: ["src/core"],
  txth: ["src/core", "codecs"],
  "src/rom": ["src/core"],
  "src/sequence": ["src/core", "codecs"],
  "src/pipeline": ["src/core"],
  "src/output": ["src/core"],
  "src/assets": ["src/core", "src/rom"],
  "src/encode": ["src/core", "codecs", "meta", "src/pipeline", "src/output"],
  src: LIBRARY,
  "src/node": [...LIBRARY, "node:"],
  "src/cli": [...LIBRARY, "src/node", "node:", "package.json"],
  "src/web": LIBRARY,
};

function partOf(path) {
  return (
    Object.keys(ALLOWED).findLast((part) => part !== "src" && path.startsWith(`${part}/`)) ??
    (path.startsWith("src/") ? "src" : path)
  );
}

const faults = [];
for (const folder of ["src", "codecs", "meta", "txth"].filter(existsSync)) {
  for (const name of readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".ts"))) {
    const path = `${folder}/${name.replaceAll("\\", "/")}`;
    const part = partOf(path);
    for (const [, target] of readFileSync(path, "utf8").matchAll(
      /(?:from |import ?\(?)["`]((?:\.|node:)[^"`]*)["`]/g,
    )) {
      const other = target.startsWith("node:") ? "node:" : partOf(posix.join(posix.dirname(path), target));
      if (other !== part && !ALLOWED[part].includes(other)) faults.push(`${path} may not import ${target}`);
    }
  }
}
console.log(faults.length > 0 ? faults.join("\n") : "All imports run the right way.");
process.exitCode = faults.length > 0 ? 1 : 0;
