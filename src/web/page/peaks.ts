import type { AudioInfo } from "../../core/playback.ts";

const MAX_COLUMNS = 2048;
const MAX_LANES = 8;

/** The outline of some audio, built up as it is decoded. */
export class Peaks {
  /** For each channel, the least and the greatest sample of each column. Past eight, channels share two lanes. */
  readonly lanes: Int16Array[];
  private readonly audio: AudioInfo;
  private readonly columns: number;
  private position: number = 0;

  constructor(audio: AudioInfo) {
    this.audio = audio;
    this.columns = Math.min(MAX_COLUMNS, audio.samples);
    const length = audio.channels > MAX_LANES ? 2 : audio.channels;
    this.lanes = Array.from({ length }, () => new Int16Array(this.columns * 2));
  }

  add(pcm: Int16Array): void {
    const { channels, samples } = this.audio;
    const columnsPerSample = this.columns / samples;
    for (let channel = 0; channel < channels; channel++) {
      const lane = this.lanes[channel % this.lanes.length];
      for (let at = channel, position = this.position; at < pcm.length; at += channels, position++) {
        const column = Math.floor(position * columnsPerSample) * 2;
        if (pcm[at] < lane[column]) lane[column] = pcm[at];
        if (pcm[at] > lane[column + 1]) lane[column + 1] = pcm[at];
      }
    }
    this.position += pcm.length / channels;
  }
}
