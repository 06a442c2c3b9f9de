// Builds dist/: the command as a bundle, and the library as one module a source file, so that bundlers can shake it.
// With --cli it builds the command alone.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";

await import("./build-kernels.mjs");
rmSync("dist", { recursive: true, force: true });
await import("./build-cli.mjs");

if (!process.argv.includes("--cli")) {
  await import("./build-page.mjs");
  mkdirSync("dist/lib", { recursive: true });
  // Every browser that can run the library has streams, so a bundle for one leaves the polyfill out.
  const manifest = { type: "module", sideEffects: false, browser: { "web-streams-polyfill": false } };
  writeFileSync("dist/lib/package.json", `${JSON.stringify(manifest)}\n`);
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], {
    stdio: "inherit",
  });
}
