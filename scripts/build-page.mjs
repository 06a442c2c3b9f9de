// Builds the page into dist/web/: static files that refer to each other by relative addresses only.
import { cpSync } from "node:fs";
import { build } from "esbuild";

const PAGE = "src/web/page";

await build({
  // The scripts find the two workers beside themselves, by these names.
  entryPoints: {
    main: `${PAGE}/main.ts`,
    library: `${PAGE}/library.ts`,
    worker: "src/web/worker.ts",
    style: `${PAGE}/style.css`,
  },
  outdir: "dist/web",
  bundle: true,
  splitting: true,
  minify: true,
  format: "esm",
  target: ["chrome120", "firefox121", "safari16.4"],
  logLevel: "warning",
});
for (const name of ["index.html", "icon.svg"]) cpSync(`${PAGE}/${name}`, `dist/web/${name}`);
cpSync("samples", "dist/web/samples", { recursive: true });
