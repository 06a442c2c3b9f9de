const HALF_POWER = Math.SQRT1_2;

/** The share of left and right for each speaker of WAVE_FORMAT_EXTENSIBLE, from its lowest bit on. */
// biome-ignore format: a table
const SPEAKERS: readonly (readonly [number, number])[] = [
  [1, 0], [0, 1], [HALF_POWER, HALF_POWER], [0, 0], [HALF_POWER, 0], [0, HALF_POWER],
  [1, 0], [0, 1], [0.5, 0.5], [HALF_POWER, 0], [0, HALF_POWER],
];

/**
 * For each output, the weight of each input. They add up to 1, so nothing clips. Named speakers fold down to their
 * own side; other channels are dealt out in turn, which keeps stereo pairs apart.
 */
function weightsFor(inputs: number, outputs: number, channelMask: number): number[][] {
  const speakers = SPEAKERS.filter((_, bit) => channelMask & (1 << bit));
  const isSurround = inputs > 2 && outputs <= 2 && speakers.length === inputs;
  return Array.from({ length: outputs }, (_, output) => {
    const row = isSurround
      ? speakers.map((sides) => (outputs === 1 ? sides[0] + sides[1] : sides[output]))
      : Array.from({ length: inputs }, (_, input) => Number(input % outputs === output));
    const sum = row.reduce((total, weight) => total + weight);
    return row.map((weight) => weight / (sum || 1));
  });
}

/** Mixes down to `count` channels, or repeats the channels up to that many. */
export function mixChannels(pcm: readonly Int16Array[], count: number, channelMask: number = 0): Int16Array[] {
  if (count >= pcm.length) return Array.from({ length: count }, (_, channel) => pcm[channel % pcm.length]);
  return weightsFor(pcm.length, count, channelMask).map((weights) => {
    const mixed = new Int16Array(pcm[0].length);
    for (let n = 0; n < mixed.length; n++) {
      let sum = 0;
      for (let input = 0; input < pcm.length; input++) sum += weights[input] * pcm[input][n];
      mixed[n] = Math.round(sum);
    }
    return mixed;
  });
}
