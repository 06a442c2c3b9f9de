import type { StreamDescriptor } from "../core/descriptor.ts";
import { counted, RomwaveError } from "../core/error.ts";
import { LIMITS } from "../core/limits.ts";
import type { PlaybackOptions } from "../core/playback.ts";

/** The source channel for each output channel, `undefined` for a silent one. No map means no change. */
export function chooseChannels(stream: StreamDescriptor, options: PlaybackOptions): (number | undefined)[] | undefined {
  // A sequence mutes its tracks, not its two channels.
  const { mute, solo } = stream.stems ? ({} as PlaybackOptions) : options;
  const picked = options.channels ?? trackChannels(stream, options.track);
  if (!picked && !mute && !solo) return undefined;
  for (const channel of [...(picked ?? []), ...(mute ?? []), ...(solo ?? [])]) {
    if (Number.isInteger(channel) && channel >= 0 && channel < stream.channels) continue;
    throw new RomwaveError(
      "missing",
      `there is no channel ${channel}: the stream has ${stream.channels}, counted from 0`,
    );
  }
  if (picked && (picked.length === 0 || picked.length > LIMITS.channels)) {
    throw new RomwaveError("option", `cannot output ${counted(picked.length, "channel")}`);
  }
  const channels = picked ?? Array.from({ length: stream.channels }, (_, channel) => channel);
  return channels.map((channel) =>
    mute?.includes(channel) || solo?.includes(channel) === false ? undefined : channel,
  );
}

function trackChannels(stream: StreamDescriptor, track: number | undefined): readonly number[] | undefined {
  if (track === undefined) return undefined;
  const groups = channelGroups(stream);
  if (groups[track]) return groups[track];
  throw new RomwaveError("missing", `there is no track ${track}: the stream has ${groups.length}, counted from 0`);
}

/** The channels of each track. Streams without a track table are taken as stereo pairs. */
export function channelGroups({ tracks, channels }: StreamDescriptor): (readonly number[])[] {
  if (tracks) return tracks.map((group) => group.channels);
  return Array.from({ length: Math.ceil(channels / 2) }, (_, n) =>
    2 * n + 1 < channels ? [2 * n, 2 * n + 1] : [2 * n],
  );
}
