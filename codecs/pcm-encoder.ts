import type { Encoder } from "../src/core/writer.ts";

export const encodePcm8: Encoder = ({ pcm }) => ({
  planes: pcm.map((channel) => {
    const plane = new Uint8Array(channel.length);
    for (let n = 0; n < channel.length; n++) plane[n] = Math.min(127, (channel[n] + 128) >> 8);
    return plane;
  }),
});

export const encodePcm16le: Encoder = ({ pcm }) => ({ planes: pcm.map((channel) => words(channel, true)) });
export const encodePcm16be: Encoder = ({ pcm }) => ({ planes: pcm.map((channel) => words(channel, false)) });

function words(channel: Int16Array, isLittle: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(channel.byteLength));
  for (let n = 0; n < channel.length; n++) view.setInt16(n * 2, channel[n], isLittle);
  return new Uint8Array(view.buffer);
}
