import { BRSTM_PROGRAM, bundle } from "../../web/bundling.ts";
import { atMost } from "../targets.ts";

/** What a page must fetch, by esbuild with --minify --splitting, and gzip. */
export default async function bundles() {
  const programs = {
    "BRSTM and DSP to WAV": BRSTM_PROGRAM,
    "every format to WAV": 'export { open, toWav } from "romwave";',
    "Player, without its worker": 'export { Player } from "romwave/web";',
  };
  console.log("Browser bundles, gzipped: at the start, and with all that may be imported later");
  const sizes = [];
  for (const [label, program] of Object.entries(programs)) {
    const { loaded, all } = await bundle(program);
    const columns = [loaded, all].map((bytes) => `${(bytes / 1000).toFixed(1).padStart(7)} kB`);
    console.log(`  ${label.padEnd(28)}${columns.join("")}`);
    sizes.push(loaded / 1000);
  }
  atMost("BRSTM and DSP bundle, gzipped", sizes[0], 25, " kB");
}
