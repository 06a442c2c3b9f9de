/** The commands, and what each does. Anything else in their place is a file to decode. */
export const COMMAND_SUMMARIES: Readonly<Record<string, string>> = {
  export: "Write every track under files, folders and ROMs",
  play: "Play through the speakers",
  info: "Describe files",
  list: "Show what is inside a folder or container",
  extract: "Unpack a container's own files",
  pack: "Pack an extracted folder again",
  encode: "Encode audio into a game format",
  replace: "Copy a ROM or archive with one entry replaced",
  txth: "Explain a TXTH, or guess one for an unknown file",
  asset: "Convert pictures, text and maps, in either direction",
  web: "Serve the player page on this machine",
};
