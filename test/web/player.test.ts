import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { open, toAudioData } from "../../src/index.ts";
import { forSpeakers } from "../../src/web/decoder.ts";
import { describeInChromium } from "./browser.ts";
import { bundle } from "./bundling.ts";
import { serveFiles } from "./server.ts";

const WALTZ = readFileSync("samples/waltz.brstm");
const RATE = 48000;

/** Keeps every sample of the left channel that reaches it, by the frame at which it did. */
const RECORDER = `registerProcessor("recorder", class extends AudioWorkletProcessor {
  process([[left]]) {
    this.port.postMessage(left ? [...left] : Array(128).fill(0));
    return true;
  }
});`;

const PROGRAM = `
import { Player } from "romwave/web";
const context = new AudioContext({ sampleRate: ${RATE} });
await context.audioWorklet.addModule("recorder.js");
const recorder = new AudioWorkletNode(context, "recorder");
recorder.connect(context.destination);
window.heard = [];
recorder.port.onmessage = ({ data }) => heard.push(...data);
window.until = (type) => new Promise((done) => player.addEventListener(type, done, { once: true }));
window.sleep = (ms) => new Promise((done) => setTimeout(done, ms));
window.Player = Player;
window.player = new Player({ destination: recorder });`;

async function site() {
  return {
    "index.html": '<button>Start</button><script type="module" src="main.js"></script>',
    "main.js": (await bundle(PROGRAM)).code,
    "worker.js": (await bundle('import "./dist/lib/src/web/worker.js";', { ignoreAnnotations: true })).code,
    "recorder.js": RECORDER,
    "waltz.brstm": WALTZ,
  };
}

/** From the first sample that is not silence. */
const audible = (samples) => samples.slice(samples.findIndex((sample) => Math.abs(sample) > 1e-5));

test("channels past two are added in pairs, and an odd one goes to both sides", () => {
  const planes = (samples, info) => forSpeakers(Int16Array.from(samples), info).map(([first]) => first * 32768);
  expect(planes([100], { channels: 1 })).toEqual([100]);
  expect(planes([1, 2, 10, 20, 100, 200, 1000, 2000], { channels: 8 })).toEqual([555.5, 1111]);
  expect(planes([1, 2, 10, 20, 100, 200, 1000], { channels: 7 })).toEqual([555.5, 611]);
  expect(planes([1, 2, 3, 4, 5, 6], { channels: 6, channelMask: 0x3f })).toEqual([1, 2, 3, 4, 5, 6]);
});

describeInChromium("the tests of romwave/web", (visit) => {
  const start = async (more = {}) => {
    const page = await visit(`${(await serveFiles({ ...(await site()), ...more })).url}index.html`);
    await page.waitForFunction("window.player");
    await page.click("button");
    return page;
  };

  test("the audio graph gets the decoder's samples unbroken, across the loop and a change of options", async () => {
    const track = await (await open(WALTZ)).track();
    const { loop, sampleRate } = track.descriptor;
    const startSample = Math.round((loop.end / sampleRate - 1) * RATE);
    const options = { startSample, lengthSeconds: 2.5 };
    const page = await start();
    const heard = await page.evaluate(async (options) => {
      await player.load("waltz.brstm", options);
      await player.play();
      await sleep(1500);
      await player.adjust({ loops: 3 });
      await until("ended");
      await sleep(300);
      return heard;
    }, options);
    const [left] = (await toAudioData(track.stream({ ...options, sampleRate: RATE }))).channelData;
    const [expected, actual] = [audible(left), audible(heard)];
    expect(expected.length).toBeGreaterThan(2.4 * RATE);
    expect(expected.findIndex((sample, at) => !(Math.abs(sample - actual[at]) < 1e-5))).toBe(-1);
  });

  test("it pauses, seeks, mutes, and plays again from the end", async () => {
    const page = await start();
    const seen = await page.evaluate(async () => {
      const loudness = async () => {
        await sleep(1000);
        return Math.max(...heard.slice(-4800).map(Math.abs));
      };
      await player.load("waltz.brstm", { loops: Infinity });
      player.seek(1000);
      const sought = [player.position, String(player.duration), player.paused];
      await player.play();
      const playing = await loudness();
      await player.adjust({ mute: [0] });
      const muted = await loudness();
      player.pause();
      const stopped = player.position;
      await sleep(200);
      const drift = player.position - stopped;
      await player.adjust({ loops: 1 });
      const isAtEnd = player.position === player.duration;
      await player.play();
      return { sought, playing, muted, stopped, drift, isAtEnd, again: player.position };
    });
    expect(seen).toMatchObject({ sought: [1000, "Infinity", true], muted: 0, drift: 0, isAtEnd: true });
    expect(seen.playing).toBeGreaterThan(0.01);
    expect(seen.stopped).toBeGreaterThan(1000.5);
    expect(seen.again).toBeLessThan(1);
  });

  test("it loads from another origin, and errors keep their code", async () => {
    // The server does not expose Content-Range, so the browser hides it.
    const other = await serveFiles({ "waltz.brstm": WALTZ });
    const page = await start();
    const seen = await page.evaluate(async (url) => {
      const codeOf = (promise) => promise.catch(({ name, code }) => `${name} ${code}`);
      const { descriptor } = await player.load(`${url}waltz.brstm`);
      const codes = [
        await codeOf(player.load(`${url}absent.brstm`)),
        await codeOf(player.play()),
        await codeOf(player.load(new Uint8Array(999))),
        await codeOf(new Player({ worker: new Worker("absent.js") }).load("waltz.brstm")),
      ];
      await player.close();
      return { descriptor, codes: [...codes, await codeOf(player.load("waltz.brstm"))] };
    }, other.url);
    expect(seen.descriptor).toEqual((await (await open(WALTZ)).track()).descriptor);
    expect(seen.codes).toEqual(["missing", "option", "unrecognised", "io", "option"].map((c) => `RomwaveError ${c}`));
  });

  test("a worker of the caller's plays the formats that it names", async () => {
    const { code } = await bundle(`
      import { openWith } from "romwave";
      import { brstm, dspCodec } from "romwave/formats";
      import { servePlayer } from "romwave/web";
      servePlayer((input, options) => openWith(input, { ...options, formats: [brstm], codecs: [dspCodec] }));`);
    const page = await start({ "small.js": code, "chime.dsp": readFileSync("samples/chime.dsp") });
    const seen = await page.evaluate(async () => {
      window.player = new Player({ worker: new Worker("small.js", { type: "module" }) });
      const refused = await player.load("chime.dsp").catch(({ code }) => code);
      await player.load("waltz.brstm", { lengthSeconds: 0.3 });
      await Promise.all([player.play(), until("ended")]);
      return [refused, player.position];
    });
    expect(seen).toEqual(["unrecognised", 0.3]);
  });
});
