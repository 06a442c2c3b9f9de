export type { Bmg, BmgMessage } from "./bmg.ts";
export { type CellPicture, ncerToPngs, nscrToPng } from "./compose.ts";
export { type Asset, readAsset, writeAsset } from "./documents.ts";
export { type GbaChange, type GbaPlace, type GbaSpriteOptions, gbaToPng, pngToGba } from "./gba.ts";
export type { Ncer, NcerCell, NcerObject } from "./ncer.ts";
export type { Nkm } from "./nkm.ts";
export {
  type FromPngOptions,
  ncgrToPng,
  nclrToPng,
  type PictureOptions,
  pngToNcgr,
  pngToNclr,
} from "./pictures.ts";
