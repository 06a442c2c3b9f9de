export { openFile } from "./open-file.ts";
export { type SaveOptions, saveTrack } from "./save-track.ts";
