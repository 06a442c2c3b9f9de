import { BRSTM_PROGRAM, bundle } from "../../web/bundling.ts";
import { atMost } from "../targets.ts";

/** The size of whole programs, with all that they might import later. */
export default async function bundles() {
  const programs = {
    "BRSTM and DSP to WAV": BRSTM_PROGRAM,
    "every format to WAV": 'export { open, toWav } from "romwave";',
    "Player, without its worker": 'export { Player } from "romwave/web";',
  };
  console.log("Browser bundles, by esbuild --bundle --minify, gzipped");
  const sizes = [];
  for (const [label, program] of Object.entries(programs)) {
    const kilobytes = (await bundle(program)).gzippedBytes / 1000;
    console.log(`  ${label.padEnd(28)}${kilobytes.toFixed(1).padStart(7)} kB`);
    sizes.push(kilobytes);
  }
  atMost("BRSTM and DSP bundle, gzipped", sizes[0], 25, " kB");
}
