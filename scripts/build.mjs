// Builds dist/: the command as a bundle, and the library as one module a source file, so that bundlers can shake it.
// With --cli it builds the command alone.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";

await import("./build-kernels.mjs");
rmSync("dist", { recursive: true, force: true });
await import("./build-cli.mjs");

if (existsSync("scripts/build-page.mjs")) await import("./build-page.mjs");

if (!process.argv.includes("--cli")) {
  mkdirSync("dist/lib", { recursive: true });
  writeFileSync("dist/lib/package.json", '{ "type": "module", "sideEffects": false }\n');
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], {
    stdio: "inherit",
  });
}
