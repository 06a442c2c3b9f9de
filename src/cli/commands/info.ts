import { counted, grouped } from "../../core/error.ts";
import type { Item } from "../../pipeline/item.ts";
import type { Track } from "../../pipeline/track.ts";
import { walk } from "../../pipeline/walk.ts";
import { defineCommand, requireOperands } from "../command.ts";
import { clock, forEachInput, note, print, printJson } from "../report.ts";
import { inputOpener, READ_FLAGS } from "../shared-flags.ts";
import { codecDescription } from "../vgmstream-report.ts";

type Row = readonly [string, string | undefined];

export default defineCommand({
  usage: "info [options] PATH...",
  describe: "Describes audio files and containers.",
  flags: {
    json: { type: "boolean", describe: "One JSON object a line" },
    subsong: { type: "number", short: "s", describe: "Describe this track of a container, from 1" },
    ...READ_FLAGS,
  },
  async run(options, paths) {
    requireOperands(paths, "a path to describe");
    const open = await inputOpener(options);
    return forEachInput(paths, async (path) => {
      const input = await open(path);
      const item = options.subsong ? await input.nthAudio(options.subsong) : input;
      const { json, rows } = await describe(item);
      const shown = rows.filter(([, value]) => value);
      const width = Math.max(...shown.map(([label]) => label.length));
      if (options.json) printJson(json);
      else print(item.path, ...shown.map(([label, value]) => `  ${label.padEnd(width)}  ${value}`));
      await input.close();
    });
  },
});

async function describe(item: Item): Promise<{ json: object; rows: Row[] }> {
  const info = await item.info();
  const common = { path: item.path, name: item.name, ...info };
  const rows: Row[] = [
    ["format", info.format ? `${info.format} (${info.description})` : info.type],
    ["compression", info.compression?.join(", ")],
    ["size", info.size === undefined ? undefined : counted(info.size, "byte")],
  ];
  if (info.type === "other" && info.format) return { json: common, rows };
  if (info.type === "audio" || info.type === "other") {
    const track = await item.load();
    return { json: { ...common, ...track.descriptor, name: track.name }, rows: [...rows, ...audioRows(track)] };
  }
  let tracks = 0;
  for await (const _ of walk(item, { onError: (error) => note(error.message) })) tracks++;
  const details = await item.details();
  for (const [label, value] of Object.entries(details)) {
    const text = Array.isArray(value)
      ? grouped(value.filter((slot) => slot !== null).length)
      : typeof value === "object"
        ? undefined
        : value;
    rows.push([
      label.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`),
      text === undefined ? undefined : String(text),
    ]);
  }
  return { json: { ...common, trackCount: tracks, details }, rows: [...rows, ["tracks", grouped(tracks)]] };
}

function audioRows(track: Track): Row[] {
  const { name, sampleRate, channels, samples, loop, tracks, stems } = track.descriptor;
  const time = (sample: number): string => `${clock(sample, sampleRate)} (${grouped(sample)})`;
  return [
    ["name", name],
    ["codec", codecDescription(track)],
    ["rate", `${grouped(sampleRate)} Hz`],
    ["channels", String(channels)],
    ["length", `${clock(samples, sampleRate)} (${counted(samples, "sample")})`],
    ["loop", loop ? `${time(loop.start)} to ${time(loop.end)}` : "none"],
    ["tracks", tracks && tracks.length > 1 ? tracks.map((group) => group.channels.join("+")).join(", ") : undefined],
    ["stems", stems?.join(", ")],
  ];
}
