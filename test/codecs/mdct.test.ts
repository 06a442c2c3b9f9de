import { describe, expect, it } from "vitest";
import { Mdct } from "../../codecs/mdct.ts";
import { noise } from "../support/audio.ts";

const signal = (length, seed) => Float64Array.from(noise(length, seed), (byte) => byte - 128);
const worst = (a, b) => Math.max(...a.map((value, n) => Math.abs(value - b[n])));

describe.each([64, 128, 256])("an MDCT of %i bands", (size) => {
  const window = Array.from({ length: size }, (_, n) => Math.sin(((n + 0.5) / size) * (Math.PI / 2)));
  const kernel = (n, k) =>
    window[Math.min(n, 2 * size - 1 - n)] * Math.cos((Math.PI / size) * (n + 0.5 + size / 2) * (k + 0.5));

  it("goes forward as its definition does", () => {
    const samples = signal(2 * size + 3, 1);
    const spectrum = new Float64Array(size + 5);
    new Mdct(window, 0.5).forward(samples, 3, spectrum, 5);
    const expected = window.map((_, k) => samples.subarray(3).reduce((sum, x, n) => sum + 0.5 * x * kernel(n, k), 0));
    expect(worst(expected, spectrum.subarray(5))).toBeLessThan(1e-8);
  });

  it("goes back as its definition does", () => {
    const spectrum = signal(size, 2);
    const [out, overlap] = [new Float64Array(2 * size), new Float64Array(size / 2)];
    const mdct = new Mdct(window);
    mdct.inverse(spectrum, 0, overlap, out, 0);
    mdct.inverse(new Float64Array(size), 0, overlap, out, size);
    const expected = Array.from({ length: 2 * size }, (_, n) =>
      spectrum.reduce((sum, x, k) => sum + x * kernel(n, k), 0),
    );
    expect(worst(expected, out)).toBeLessThan(1e-8);
  });

  it("cancels its aliasing, working in place, with another in use between calls", () => {
    const mdct = new Mdct(window, Math.sqrt(2 / size));
    const samples = signal(4 * size, 3);
    const [blocks, overlap] = [new Float64Array(3 * size), new Float64Array(size)];
    for (let at = 0; at < blocks.length; at += size) {
      mdct.forward(samples, at, blocks, at);
      new Mdct(window.slice(0, 64)).forward(samples, 0, new Float64Array(64), 0);
      mdct.inverse(blocks, at, overlap, blocks, at);
    }
    expect(worst(blocks.subarray(size), samples.subarray(size))).toBeLessThan(1e-9);
  });
});
