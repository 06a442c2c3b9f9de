import type { Defaults } from "../pipeline/root.ts";

export const TXTH: Partial<Defaults> = {};
