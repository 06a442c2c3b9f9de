import type { Loop } from "../../src/core/descriptor.ts";
import { counted, RomwaveError } from "../../src/core/error.ts";
import type { InputFile } from "../../src/core/input-file.ts";
import { checkLimit } from "../../src/core/limits.ts";
import { atLine, type LinePlace } from "../text-file.ts";
import { applySettings, checkPlayed } from "./apply.ts";
import { type Clip, fits, withLoop } from "./clip.ts";
import { Mix } from "./mix.ts";
import type { Group, Playlist } from "./playlist.ts";
import type { Settings } from "./settings.ts";
import { playedSamples } from "./sound.ts";

/** A clip among its neighbours, with the settings that hold its loop anchors. */
export interface Member {
  readonly clip: Clip;
  readonly settings: Settings;
}

/** Layers share the first one's loop if theirs start this close to it, and end at most this much later. */
const LAYER_LOOP_SLACK = 1024;

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Folds the clips of a playlist into one, group by group. */
export class Grouper {
  private readonly playlist: Playlist;
  private readonly txtp: InputFile;
  private readonly members: Member[];
  private isLoopPlaced: boolean = false;

  constructor(playlist: Playlist, members: Member[], txtp: InputFile) {
    this.playlist = playlist;
    this.members = members;
    this.txtp = txtp;
  }

  result(): Clip {
    const { groups, commands, loopPlace } = this.playlist;
    for (const group of groups) {
      try {
        this.fold(group);
      } catch (error) {
        throw atLine(error, group.settings.place);
      }
    }
    const clip = this.finish();
    if (loopPlace && !this.isLoopPlaced) {
      this.txtp.warn("this loops only the segments of the last group (commands = #E loops the whole)", loopPlace);
    }
    return commands ? applySettings(clip, commands, this.txtp) : checkPlayed(clip, this.txtp);
  }

  private finish(): Clip {
    const { members, playlist } = this;
    const [{ clip }] = members;
    if (members.length > 1) {
      if (playlist.mode !== "mixed")
        return playlist.mode === "layers" ? this.layers(members) : this.segments(members, true);
      throw new RomwaveError(
        "malformed",
        `the mode is mixed, but the groups leave ${members.length} parts and not one`,
      );
    }
    // Older files loop a lone segment in this way.
    if (playlist.groups.length > 0 || playlist.loopStartSegment !== 1 || playlist.loopEndSegment !== 0) return clip;
    this.isLoopPlaced = true;
    return withLoop(clip, { start: clip.loop?.start ?? 0, end: clip.samples });
  }

  private fold(group: Group): void {
    const { members } = this;
    const position = group.position >= 0 && group.position < members.length ? group.position : 0;
    const count = group.count || members.length - position;
    const times = Math.floor((members.length - position) / count);
    if (times === 0) {
      const room = counted(members.length - position, "part");
      this.txtp.warn(`a group of ${count} cannot be made from ${room}, and was ignored`, group.settings.place);
    }
    // An anchor on a group also loops the whole of that group.
    const { script, startsLoop } = group.settings;
    const settings =
      startsLoop && times > 0 ? { ...group.settings, script: { ...script, loopsWhole: true } } : group.settings;
    for (let at = position; at < position + (group.repeats ? times : Math.min(1, times)); at++) {
      const clip = this.join({ ...group, settings }, members.slice(at, at + count), count === members.length);
      members.splice(at, count, { clip, settings: members[at].settings });
    }
    // As in vgmstream, only the first of repeated groups gets the commands.
    members[position] = { clip: applySettings(members[position].clip, settings, this.txtp), settings };
  }

  private join({ kind, chosen, settings }: Group, members: readonly Member[], isLast: boolean): Clip {
    if (kind === "layers") return this.layers(members);
    if (chosen === undefined) return this.segments(members, isLast);
    if (chosen > members.length)
      throw new RomwaveError("malformed", `there is no choice ${chosen} among ${members.length}`);
    if (chosen === 0) this.txtp.warn("a random choice is not supported, so the first was taken", settings.place);
    const { clip } = members[Math.max(0, chosen - 1)];
    // Both have play commands, so the group's apply to what the file's have made.
    const isWrapped = settings.script && clip.script && !("parts" in clip.content);
    return isWrapped ? this.segments([{ clip, settings: members[0].settings }], false) : clip;
  }

  private layers(members: readonly Member[]): Clip {
    const parts = members.map(({ clip }) => clip);
    const first = parts[0].loop;
    const sharesLoop = ({ loop, script }: Clip): boolean =>
      first !== undefined &&
      loop !== undefined &&
      !script &&
      Math.max(Math.abs(loop.start - first.start), loop.end - first.end) <= LAYER_LOOP_SLACK;
    return {
      ...this.common("layers", members, sum(parts.map(({ mix }) => mix.channels))),
      samples: Math.max(...parts.map((part) => playedSamples(part, this.txtp))),
      loop: parts.every(sharesLoop) ? first : undefined,
    };
  }

  private segments(members: readonly Member[], isLast: boolean): Clip {
    const parts = members.map(({ clip }) => clip);
    const lengths = parts.map((part) => playedSamples(part, this.txtp));
    const { channelMask } = parts[0];
    return {
      ...this.common("segments", members, Math.max(...parts.map(({ mix }) => mix.channels))),
      samples: checkLimit("samples", sum(lengths), "samples"),
      loop: this.segmentLoop(members, lengths, isLast),
      channelMask: parts.every((part) => part.channelMask === channelMask) ? channelMask : undefined,
    };
  }

  private common(kind: "segments" | "layers", members: readonly Member[], channels: number): Omit<Clip, "samples"> {
    const parts = members.map(({ clip }) => clip);
    const sampleRate = Math.max(...parts.map((part) => part.sampleRate));
    for (const { clip, settings } of members) {
      if (clip.sampleRate === sampleRate || clip.content.kind === "silence") continue;
      this.txtp.warn(`this is at ${clip.sampleRate} Hz, but plays at its group's ${sampleRate} Hz`, settings.place);
    }
    const depth = checkLimit(
      "groupDepth",
      1 + Math.max(...parts.map((part) => part.depth)),
      "groups inside each other",
    );
    const mix = new Mix(checkLimit("channels", channels, "channels"));
    const size = checkLimit("playlistParts", 1 + sum(parts.map((part) => part.size)), "files and groups in a TXTP");
    return { content: { kind, parts }, sampleRate, mix, size, depth };
  }

  private segmentLoop(members: readonly Member[], lengths: readonly number[], isLast: boolean): Loop | undefined {
    const looped = this.loopedSegments(members, isLast);
    if (!looped) return undefined;
    const { first, last, place } = looped;
    const startOf = (segment: number): number => sum(lengths.slice(0, segment - 1));
    let fault = `there are no segments ${first} to ${last} among ${members.length}`;
    if (first <= last && last <= members.length) {
      if (!this.playlist.loopModes.has("keep")) return { start: startOf(first), end: startOf(last + 1) };
      const [from, to] = [members[first - 1].clip.loop, members[last - 1].clip.loop];
      const loop = to && { start: startOf(first) + (from?.start ?? 0), end: startOf(last) + to.end };
      if (loop && fits(loop, sum(lengths))) return loop;
      fault = `segment ${last} has no loop to keep`;
    }
    this.txtp.warn(`${fault}, so nothing loops`, place);
    return undefined;
  }

  /** Anchors work in any group; the keys only in the one that takes in all the rest. Segments count from 1. */
  private loopedSegments(
    members: readonly Member[],
    isLast: boolean,
  ): { first: number; last: number; place: LinePlace | undefined } | undefined {
    const count = members.length;
    const first = members.findIndex(({ settings }) => settings.startsLoop) + 1;
    const last = members.findIndex(({ settings }) => settings.endsLoop) + 1 || count;
    const { loopStartSegment: start, loopEndSegment: end, loopModes, loopPlace: place } = this.playlist;
    this.isLoopPlaced ||= isLast || first > 0;
    if (first > 0) return { first, last, place: members[first - 1].settings.place };
    if (!isLast) return undefined;
    if (loopModes.has("auto") && !(start && !end)) return { first: count, last: count, place };
    return start ? { first: start, last: end || count, place } : undefined;
  }
}
