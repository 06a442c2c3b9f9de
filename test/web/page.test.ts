import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { open, toWav } from "../../src/index.ts";
import { collect } from "../support/audio.ts";
import { ROOT, sandbox } from "../support/cli.ts";
import { describeInChromium } from "./browser.ts";
import { serveFiles } from "./server.ts";

const SDAT = "demo.nds/data/sound/sound_data.sdat";
const sample = (name) => readFileSync(join(ROOT, "samples", name));
const TXTH = [
  "codec = PCM16LE",
  "channels = @0x08",
  "sample_rate = @0x04",
  "interleave = 0x800",
  "start_offset = 0x40",
  "num_samples = data_size",
].join("\n");

/** Runs in the page: taps whatever is connected to the speakers. */
function listen() {
  const { connect } = AudioNode.prototype;
  AudioNode.prototype.connect = function (target, ...rest) {
    if (target instanceof AudioDestinationNode) window.tap = connect.call(this, new AnalyserNode(this.context));
    return connect.call(this, target, ...rest);
  };
  window.loudness = () => {
    const samples = new Float32Array(2048);
    window.tap.getFloatTimeDomainData(samples);
    return Math.max(...samples.map(Math.abs));
  };
}

const sounds = (page) => page.waitForFunction(() => loudness() > 0.01);
const fallsSilent = (page) => page.waitForFunction(() => loudness() === 0);
const textOf = (page, selector) => expect.poll(() => page.locator(selector).innerText(), { timeout: 30_000 });
const row = (page, name) => page.getByRole("treeitem").filter({ has: page.getByText(name, { exact: true }) });
const give = (page, files) =>
  page.setInputFiles(
    "#files",
    Object.entries(files).map(([name, contents]) => ({ name, mimeType: "", buffer: Buffer.from(contents) })),
  );

async function downloaded(page, label) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText(label).click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

async function expectWavOfCommand(page, files, args) {
  const box = sandbox(files);
  expect(box.run([...args, "-o", "out.wav"]).status).toBe(0);
  expect((await downloaded(page, "Download WAV")).bytes.equals(box.read("out.wav"))).toBe(true);
}

describeInChromium("the tests of the page", (visit) => {
  /** The page is hosted below the top of a plain server. */
  const start = async () => {
    const folder = join(ROOT, "dist/web");
    const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
    const files = names.map((name) => [`some/place/${name.replaceAll("\\", "/")}`, readFileSync(join(folder, name))]);
    return visit(`${(await serveFiles(Object.fromEntries(files))).url}some/place/index.html`, listen);
  };

  test("the sample ROM's sequence and stream sound, and download as the command line writes them", async () => {
    const rom = { "demo.nds": sample("demo.nds") };
    const page = await start();
    await page.getByText("Try the samples").click();
    await textOf(page, "#title").toBe("SEQ_TITLE");
    await sounds(page);
    await page.locator("#loop-region").waitFor();
    await expectWavOfCommand(page, rom, [`${SDAT}/seq/SEQ_TITLE`]);

    await page.getByLabel("Loops").fill("1");
    await page.getByLabel("Fade, seconds").fill("2");
    await page.getByLabel("Fade, seconds").blur();
    await expectWavOfCommand(page, rom, ["-l", "1", "-f", "2", `${SDAT}/seq/SEQ_TITLE`]);
    await page.getByLabel("Solo track 1", { exact: true }).click();
    const track = await (await (await open(rom["demo.nds"])).open("data/sound/sound_data.sdat/seq/SEQ_TITLE")).track();
    const stem = await collect(toWav(track.stream({ loops: 1, fadeSeconds: 2, solo: [1] })));
    expect((await downloaded(page, "Download WAV")).bytes.equals(stem)).toBe(true);
    await page.getByLabel("Pause", { exact: true }).click();
    await fallsSilent(page);

    await row(page, "stream").click();
    await row(page, "STRM_AMBIENCE").click();
    await textOf(page, "#facts").toContain("STRM");
    await sounds(page);
    await expectWavOfCommand(page, rom, ["-l", "1", "-f", "2", `${SDAT}/stream/STRM_AMBIENCE`]);
  });

  test("it works from the keyboard, and a click on the waveform seeks", async () => {
    const page = await start();
    await page.getByText("Try the samples").press("Enter");
    await textOf(page, "#count").toBe("12 tracks");
    await page.keyboard.type("/waltz\n");
    await textOf(page, "#facts").toContain("BRSTM");
    await sounds(page);
    await page.keyboard.press("Space");
    await fallsSilent(page);
    const slider = page.locator("#waveform[aria-busy=false]");
    const { width } = await slider.boundingBox();
    await slider.click({ position: { x: width / 2, y: 40 } });
    const seconds = async (name) => Number(await slider.getAttribute(`aria-value${name}`));
    expect(Math.abs((await seconds("now")) - (await seconds("max")) / 2)).toBeLessThan(1.1);
    await page.keyboard.press("Home");
    await textOf(page, "#time").toMatch(/^0:00.0/);
    await page.getByRole("searchbox").fill("");
    await page.getByRole("tree").press("p");
    await textOf(page, "#title").toBe("STRM_AMBIENCE");
  });

  test("a broken TXTH is fixed in the workbench", async () => {
    const page = await start();
    const audio = { "mystery.bin": sample("mystery.bin") };
    await give(page, { ...audio, "mystery.bin.txth": TXTH.replace("sample_rate", "sample_rte") });
    await textOf(page, "#verdict").toBe('Line 3: unknown key "sample_rte" (did you mean "sample_rate"?)');
    await textOf(page, "#lines .failed i").toBe("3");
    await page.locator("#txth").click();
    await page.locator("#txth").fill(TXTH);
    await textOf(page, "#facts").toContain("22,050 Hz");
    await sounds(page);
    await page.locator("#txth").fill(TXTH.replace("@0x04", "8000"));
    await textOf(page, "#facts").toContain("8,000 Hz");
    const { name, bytes } = await downloaded(page, "Download TXTH");
    expect([name, String(bytes)]).toEqual(["mystery.bin.txth", TXTH.replace("@0x04", "8000")]);
    await expectWavOfCommand(page, { ...audio, [name]: bytes }, ["mystery.bin"]);
  });

  test("an unknown file opens in the workbench, and sounds as its best guess", async () => {
    const page = await start();
    await page.click("h1");
    await give(page, { "mystery.bin": sample("mystery.bin") });
    await textOf(page, ".guess[aria-pressed=true]").toContain("PCM16LE");
    await sounds(page);
  });

  test("a dropped folder plays, with its TXTH", async () => {
    const box = sandbox({ "game/bgm/.bin.txth": TXTH, "game/bgm/a.bin": sample("mystery.bin") });
    const page = await start();
    const session = await page.context().newCDPSession(page);
    const data = { items: [], files: [box.path("game")], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"])
      await session.send("Input.dispatchDragEvent", { type, x: 200, y: 200, data });
    await textOf(page, "#path").toContain("game/bgm");
    await textOf(page, "#facts").toContain("22,050 Hz");
  });

  test("an error is put in words, with its remedy, and text from a file is never markup", async () => {
    const page = await start();
    await give(page, { "cut.brstm": sample("waltz.brstm").subarray(0, 100_000) });
    await textOf(page, "#problem").toMatch(/This file is cut short\s+The header promises [\d,]+ bytes/);
    await page.getByText("Play what is there").click();
    await sounds(page);
    await give(page, { "a.dsp": sample("chime.dsp"), "!tags.m3u": "# %TITLE <i>loud</i>\na.dsp\n" });
    await textOf(page, "#title").toBe("<i>loud</i>");
  });

  test("an encrypted file asks for its key", async () => {
    const box = sandbox({ "waltz.brstm": sample("waltz.brstm") });
    expect(box.run(["encode", "waltz.brstm", "-o", "locked.hca", "--encrypt", "123456789"]).status).toBe(0);
    const page = await start();
    await give(page, { "locked.hca": box.read("locked.hca") });
    await page.getByLabel("Key", { exact: true }).fill("123456789");
    await page.getByText("Use this key").click();
    await sounds(page);
  });

  test("of 10,000 entries only those in view are drawn, and search finds any", async () => {
    const tiny = new Uint8Array(sample("chime.dsp").subarray(0, 8));
    const entries = Array.from({ length: 10_000 }, (_, n) => [`file${String(n).padStart(5, "0")}.dat`, tiny]);
    const page = await start();
    await give(page, {
      "many.zip": zipSync({ ...Object.fromEntries(entries), "z.dsp": sample("chime.dsp") }, { level: 0 }),
    });
    await row(page, "file00003.dat").waitFor();
    expect(await page.getByRole("treeitem").count()).toBeLessThan(60);
    await page.getByRole("tree").press("End");
    await textOf(page, ".cursor .format").toBe("DSP");
    await page.getByRole("searchbox").fill("file0999");
    await textOf(page, "#count").toMatch(/^10 matches/);
  });
});
