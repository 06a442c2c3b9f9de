import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

export const BRSTM_PROGRAM = `
import { openWith, toWav } from "romwave";
import { brstm, dsp, dspCodec } from "romwave/formats";

export async function convert(input) {
  const file = await openWith(input, { formats: [brstm, dsp], codecs: [dspCodec] });
  return toWav((await file.track()).stream());
}`;

/** Bundles a program against the built package, for a browser, as one minified file. */
export async function bundle(program, options = {}) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: program, resolveDir: fileURLToPath(new URL("../..", import.meta.url)) },
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    write: false,
    metafile: true,
    logLevel: "silent",
    ...options,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  return {
    code: outputFiles[0].text,
    gzippedBytes: gzipSync(outputFiles[0].contents).length,
    modules: Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0),
  };
}
