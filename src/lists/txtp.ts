import type { Defaults } from "../pipeline/root.ts";

export const TXTP: Partial<Defaults> = {};
