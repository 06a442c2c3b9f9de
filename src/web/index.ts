export { servePlayer } from "./decoder.ts";
export { type LoadedTrack, type LoadOptions, Player, type PlayerOptions } from "./player.ts";
