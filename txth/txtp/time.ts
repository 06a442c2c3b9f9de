/** A time as written, which becomes a count of samples once the rate is known. A sum may have both parts. */
export interface Time {
  readonly seconds: number;
  readonly samples: number;
}

/** Patterns with no groups, to build others from. */
export const DECIMAL = "[-+]?(?:\\d+\\.?\\d*|\\.\\d+)";
export const TIME = "[-+]?(?:\\d+[:_]\\d+(?:\\.\\d*)?|\\d*\\.\\d+|0x[\\da-fA-F]+|\\d+)";

/** `1:30.5` and `90.5` are seconds, and `1_30.5` is there for file names. `4000` and `0xfa0` are samples. */
export function parseTime(text: string): Time {
  const sign = text[0] === "-" ? -1 : 1;
  const [first, second] = text.replace(/^[-+]/, "").split(/[:_]/);
  if (second !== undefined) return { seconds: sign * (Number(first) * 60 + Number(second)), samples: 0 };
  return first.includes(".")
    ? { seconds: sign * Number(first), samples: 0 }
    : { seconds: 0, samples: sign * Number(first) };
}

export function addTimes(a: Time, b: Time): Time {
  return { seconds: a.seconds + b.seconds, samples: a.samples + b.samples };
}

export function inSamples({ seconds, samples }: Time, sampleRate: number): number {
  return Math.trunc(seconds * sampleRate) + samples;
}
