export { type LoadedTrack, servePlayer } from "./decoder.ts";
export { type LoadOptions, Player, type PlayerOptions } from "./player.ts";
