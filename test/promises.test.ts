// Whatever is in these snapshots is promised to users. Lines may be added; one that changes or goes is a break.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, sandbox } from "./support/cli.ts";

const declarationsOf = (path) => readFileSync(path, "utf8").replace(/^ *\/\*\*[\s\S]*?\*\/\n?|^ *private .*\n/gm, "");

/** The declarations that a module exports, by name, following its re-exports. */
function exportsOf(path, wanted) {
  const found = [];
  for (const statement of declarationsOf(path).split(/^(?=[a-z])/m)) {
    const [, list, from] = /^export (?:type )?\{([^}]*)\} from "(.*)\.[jt]s"/.exec(statement) ?? [];
    const name = /^export (?:declare )?(?:abstract )?\w+ (\w+)/.exec(statement)?.[1];
    if (!list && name && (!wanted || name === wanted))
      found.push([name, statement.replace(/^export (declare )?/, "").trim()]);
    for (const [, own, alias = own] of list?.matchAll(/(?:type )?(\w+)(?: as (\w+))?/g) ?? []) {
      if (wanted && alias !== wanted) continue;
      const [[, text]] = exportsOf(join(dirname(path), `${from}.d.ts`), own);
      found.push([alias, text.replace(own, alias)]);
    }
  }
  return found;
}

test("the library's exports", async () => {
  const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const entries = Object.entries(exports).filter(([, target]) => target.types);
  const sections = entries.map(([key, { types }]) => {
    const declarations = exportsOf(join(ROOT, types)).sort(([a], [b]) => (a < b ? -1 : 1));
    return [`## romwave${key.slice(1)}`, ...declarations.map(([, text]) => text)].join("\n");
  });
  await expect(`${sections.join("\n\n")}\n`).toMatchFileSnapshot("promises/exports.txt");
});

test("the commands' flags", async () => {
  const lines = [];
  for (const file of readdirSync(join(ROOT, "src/cli/commands")).sort()) {
    const { flags } = (await import(`../src/cli/commands/${file.slice(0, -3)}.ts`)).default;
    for (const [name, { type, short, choices }] of Object.entries(flags).sort(([a], [b]) => (a < b ? -1 : 1))) {
      lines.push(`${file.slice(0, -3)} --${name}${short ? ` -${short}` : ""} ${choices?.join("|") ?? type}\n`);
    }
  }
  await expect(lines.join("")).toMatchFileSnapshot("promises/flags.txt");
});

function fieldsOf(value, path, found) {
  if (Array.isArray(value)) for (const element of value) fieldsOf(element, `${path}[]`, found);
  else if (value && typeof value === "object")
    for (const [key, inner] of Object.entries(value)) fieldsOf(inner, `${path}.${key}`, found);
  else found.add(`${path} ${value === null ? "null" : typeof value}`);
  return found;
}

test("the fields of the commands' JSON", async () => {
  const samples = readdirSync(join(ROOT, "samples")).map((name) => [name, readFileSync(join(ROOT, "samples", name))]);
  const txth =
    "codec = PCM16LE\nchannels = @8\nsample_rate = @4\ninterleave = 0x800\nstart_offset = 0x40\nnum_samples = data_size";
  const box = sandbox({
    ...Object.fromEntries(samples),
    "cut.brstm": "RSTM\xfe",
    "out/chime.wav": "",
    "given.txth": txth,
  });
  const sdat = "demo.nds/data/sound/sound_data.sdat";
  const commands = [
    "-V",
    "-mI waltz.brstm",
    `info --json waltz.brstm chime.dsp demo.nds ${sdat} ${sdat}/seq/SEQ_TITLE ${sdat}/stream/STRM_AMBIENCE`,
    "list --json demo.nds cut.brstm",
    "export --json --skip-existing -i waltz.brstm chime.dsp cut.brstm mystery.bin -o out",
    "txth guess --json mystery.bin",
    "txth explain --json --txth given.txth mystery.bin",
  ];
  const sections = commands.map((command) => {
    const { stdout } = box.run(command.split(" "));
    const values = stdout
      .split(/(?<=^[\]}]|^[[{].*[\]}])\n/m)
      .filter(Boolean)
      .map((text) => JSON.parse(text));
    expect(values.length, command).toBeGreaterThan(0);
    const fields = values.reduce((found, value) => fieldsOf(value, "", found), new Set());
    return [`## ${command}`, ...[...fields].sort()].join("\n");
  });
  await expect(`${sections.join("\n\n")}\n`).toMatchFileSnapshot("promises/json.txt");
});
