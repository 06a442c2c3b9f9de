import { describe, expect, test, vi } from "vitest";
import { urlSource } from "../../src/core/url-source.ts";
import { open } from "../../src/index.ts";
import { collect, noise } from "../support/audio.ts";
import { serveFiles } from "./server.ts";

const TXTH = "codec = PCM16LE\nchannels = 1\nsample_rate = 8000\nnum_samples = data_size";
const RAW = noise(1_000_000);
const pcmOf = async (item) => Buffer.from((await collect((await item.track()).stream())).buffer);
const isRaw = async (item) => (await pcmOf(item)).equals(RAW);

test("small reads of a Blob share a larger one, and give the right bytes at every edge", async () => {
  const blob = new Blob([RAW]);
  const slice = vi.spyOn(blob, "slice");
  const source = await (await open(blob)).bytes();
  for (let offset = 0; offset < 30_000; offset += 100) await source.read(offset, 100);
  expect(slice).toHaveBeenCalledTimes(1);
  for (const [offset, length] of [
    [32_767, 32_768],
    [32_767, 32_769],
    [RAW.length - 3, 3],
    [RAW.length, 0],
  ])
    expect(Buffer.from(await source.read(offset, length)).equals(RAW.subarray(offset, offset + length))).toBe(true);
});

describe("a set of files", () => {
  test("lets a TXTH find its audio", async () => {
    const set = await open([new File([RAW], "a.raw"), new File([TXTH], ".raw.txth")]);
    expect(await isRaw(await set.open("a.raw"))).toBe(true);
  });

  test("has the folders that its paths imply, sorted, and loses no file to another of its name", async () => {
    const picked = Object.assign(new File([RAW], "b.raw"), { webkitRelativePath: "game/bgm/b.raw" });
    const set = await open(
      new Set([
        picked,
        { path: "/game/bgm/.txth", contents: new Blob([TXTH]) },
        { path: "game\\bgm\\a.raw", contents: RAW },
        { path: "./game/bgm/a.raw", contents: RAW.buffer },
      ]),
    );
    const paths = [];
    for await (const track of set.tracks()) paths.push(track.path);
    expect(paths).toEqual(["game/bgm/a.raw", "game/bgm/a (2).raw", "game/bgm/b.raw"]);
  });

  test("fetches a URL in it only when that is read", async () => {
    const { url, requests } = await serveFiles({ "a.raw": RAW, "a.raw.txth": TXTH });
    const set = await open([`${url}a.raw`, new URL("a.raw.txth", url), `${url}other.raw`]);
    expect(requests).toEqual([]);
    expect(await isRaw(await set.open("a.raw"))).toBe(true);
    expect(requests.map(({ name }) => name)).not.toContain("other.raw");
  });
});

test.each([[undefined], [5], [{}], [[5]], [[null]], [[{ path: "a" }]], ["game.nds"], [new URL("file:///game.nds")]])(
  "%j is refused in words",
  (input) => expect(open(input)).rejects.toMatchObject({ name: "RomwaveError", code: "option" }),
);

describe("a URL", () => {
  test.each([
    ["honours ranges", {}],
    ["ignores ranges", { ignoresRanges: true }],
    ["hides Content-Range", { hidesRange: true }],
    ["sends less than is asked for", { mostBytes: 50_000 }],
  ])("decodes, with the TXTH beside it, from a server that %s", async (_, manner) => {
    const { url } = await serveFiles({ "bgm/é 1.raw": RAW, "bgm/.raw.txth": TXTH }, manner);
    const item = await open(`${url}bgm/%C3%A9%201.raw?v=2`);
    expect(item.name).toBe("é 1.raw");
    expect(await isRaw(item)).toBe(true);
  });

  test("is read only where it is needed, and once", async () => {
    const { url, requests } = await serveFiles({ a: RAW });
    const source = await urlSource(new URL("a", url));
    expect(source.size).toBe(RAW.length);
    for (const offset of [0, 900_000, 900_010, 10, 999_990])
      expect(await source.read(offset, 10)).toEqual(RAW.subarray(offset, offset + 10));
    expect(requests.map(({ bytes }) => bytes)).toEqual([131_072, 131_072, 82_496]);
  });

  test("can be read in a piece larger than its cache", async () => {
    const big = noise(9_000_000);
    const source = await urlSource(new URL("a", (await serveFiles({ a: big })).url));
    expect(Buffer.from(await source.read(5, big.length - 5)).equals(big.subarray(5))).toBe(true);
  });

  test("is downloaded once when its server stops honouring ranges", async () => {
    const { url, manner, requests } = await serveFiles({ a: RAW });
    const source = await urlSource(new URL("a", url));
    manner.ignoresRanges = true;
    for (const offset of [900_000, 400_000])
      expect(await source.read(offset, 9)).toEqual(RAW.subarray(offset, offset + 9));
    expect(requests).toHaveLength(2);
  });

  test("reports a failed read, recovers from it, and notices a change of size", async () => {
    const files = { a: RAW };
    const { url, manner } = await serveFiles(files);
    const source = await urlSource(new URL("a", url));
    manner.isDown = true;
    await expect(source.read(500_000, 4)).rejects.toThrow("the server answered 503");
    manner.isDown = false;
    expect(await source.read(500_000, 4)).toEqual(RAW.subarray(500_000, 500_004));
    files.a = RAW.subarray(1);
    await expect(source.read(900_000, 4)).rejects.toThrow("the file has changed on the server");
  });

  test("that is missing or empty says so", async () => {
    const { url } = await serveFiles({ empty: "" });
    await expect(open(`${url}a.brstm`)).rejects.toMatchObject({ code: "missing", path: "a.brstm" });
    await expect((await open(`${url}empty`)).track()).rejects.toThrow("the file is empty");
  });

  test("does not take a site's catch-all page for a TXTH", async () => {
    const { url } = await serveFiles({ "a.raw": RAW, "index.html": "<p>Hello" }, { fallback: "index.html" });
    await expect((await open(`${url}a.raw`)).track()).rejects.toMatchObject({ code: "unrecognised" });
  });
});
