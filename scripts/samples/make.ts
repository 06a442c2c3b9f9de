// npm run samples: writes samples/. All of it is composed and synthesised here, and comes out the same each time.
import { mkdirSync, writeFileSync } from "node:fs";
import { SAMPLES } from "./samples.ts";

const folder = new URL("../../samples/", import.meta.url);
mkdirSync(folder, { recursive: true });
for (const [name, make] of Object.entries(SAMPLES)) {
  const bytes = await make();
  writeFileSync(new URL(name, folder), bytes);
  console.log(`samples/${name}: ${bytes.length} bytes`);
}
