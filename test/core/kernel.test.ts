import { afterEach, expect, test, vi } from "vitest";
import { WASM_BASE64 as DSP } from "../../codecs/dsp.generated.ts";
import { WASM_BASE64 as PCM } from "../../codecs/pcm.generated.ts";
import { kernelFor, loadKernel } from "../../src/core/kernel.ts";

afterEach(() => vi.restoreAllMocks());

test("a kernel is started once, when the work so far repays it", () => {
  const compile = vi.spyOn(WebAssembly, "Module");
  expect(kernelFor(DSP, 10_000)).toBeUndefined();
  expect(compile).not.toHaveBeenCalled();
  compile.mockRestore();
  const kernel = kernelFor(DSP, 10_000);
  expect(kernel).toBeDefined();
  expect(kernelFor(DSP, 1000)).toBe(kernel);
  expect(kernelFor(DSP, 100)).toBeUndefined();
});

test("a module that the engine refuses gives no kernel, and no error", () => {
  expect(loadKernel(btoa("\0asm from the future"))).toBeUndefined();
});

test("memory grows on demand, and keeps its contents", () => {
  const kernel = loadKernel(PCM);
  kernel.reserve(2).set([0x34, 0x12]);
  expect(kernel.reserve(200_000).length).toBeGreaterThanOrEqual(200_000);
  expect(kernel.samples[0]).toBe(0x1234);
});
