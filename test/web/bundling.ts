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

/**
 * Bundles a program against the built package, for a browser. `loaded` is what a page fetches before the program runs;
 * `all` adds the chunks that it may import later.
 */
export async function bundle(program, options = {}) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: program, resolveDir: fileURLToPath(new URL("../..", import.meta.url)) },
    bundle: true,
    minify: true,
    splitting: true,
    format: "esm",
    platform: "browser",
    outdir: "out",
    write: false,
    metafile: true,
    logLevel: "silent",
    ...options,
  });
  const outputs = Object.entries(metafile.outputs);
  const eager = new Set(outputs.filter(([, { entryPoint }]) => entryPoint === "<stdin>").map(([path]) => path));
  for (const path of eager) {
    for (const next of metafile.outputs[path].imports) if (next.kind === "import-statement") eager.add(next.path);
  }
  const gzipped = (files) => files.reduce((total, { contents }) => total + gzipSync(contents).length, 0);
  const isEager = ({ path }) => [...eager].some((name) => path.replaceAll("\\", "/").endsWith(name));
  return {
    files: outputFiles,
    loaded: gzipped(outputFiles.filter(isEager)),
    all: gzipped(outputFiles),
    modules: outputs.flatMap(([, { inputs }]) => Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0)),
  };
}
