export { findPsxLoop, findPsxPadding, type PsxData } from "../src/core/psx-scan.ts";
