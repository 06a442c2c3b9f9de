import type { Encoder } from "../src/core/writer.ts";
import { designPredictors } from "./dsp-predictors.ts";
import { type FrameSearch, scalarSearch, vectorSearch } from "./dsp-search.ts";

const FRAME_BYTES = 8;
const FRAME_SAMPLES = 14;
const BATCH_FRAMES = 2048;

/** Frames that the source already has in this codec are copied, and any samples after them use the same predictors. */
export const encodeDsp: Encoder = ({ pcm, samples, stored }) => {
  const source = stored?.codec === "dsp" ? stored : undefined;
  const frames = Math.ceil(samples / FRAME_SAMPLES);
  const copied = !source ? 0 : source.samples >= samples ? frames : Math.floor(source.samples / FRAME_SAMPLES);
  const search = vectorSearch() ?? scalarSearch;
  const channels = pcm.map((channel, index) => {
    const { coefs = designPredictors(channel), history = [] } = source?.channelSetup?.[index] ?? {};
    const plane = new Uint8Array(frames * FRAME_BYTES);
    if (source) plane.set(source.planes[index].subarray(0, copied * FRAME_BYTES));
    // The history, the samples, and the last of them held to the end of its frame, which costs that frame least.
    const work = new Int16Array(2 + frames * FRAME_SAMPLES);
    work.set([history[1] ?? 0, history[0] ?? 0]);
    work.set(channel, 2);
    work.fill(channel[samples - 1], 2 + samples);
    searchFrom(copied, search, Int16Array.from(coefs), work, plane);
    return { plane, setup: { coefs, history: [work[1], work[0]] }, decoded: work.subarray(2, 2 + samples) };
  });
  return {
    planes: channels.map(({ plane }) => plane),
    channelSetup: channels.map(({ setup }) => setup),
    decoded: channels.map(({ decoded }) => decoded),
  };
};

function searchFrom(first: number, search: FrameSearch, coefs: Int16Array, work: Int16Array, plane: Uint8Array): void {
  for (let frame = first; frame * FRAME_BYTES < plane.length; frame += BATCH_FRAMES) {
    const end = frame + BATCH_FRAMES;
    const samples = work.subarray(frame * FRAME_SAMPLES, 2 + end * FRAME_SAMPLES);
    search(coefs, samples, plane.subarray(frame * FRAME_BYTES, end * FRAME_BYTES));
  }
}
