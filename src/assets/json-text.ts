import { RomwaveError } from "../core/error.ts";
import { decodeLines } from "../core/text.ts";

const LINE_WIDTH = 150;
/** Characters that an editor would hide or lose. The DS's button symbols are in the private area. */
const HIDDEN = /[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ue000-\uf8ff\ufeff\ufffd]/g;

/** JSON for people to edit and compare: a vector or a small record keeps to one line. */
export function formatJson(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${format(value, "").replace(HIDDEN, escaped)}\n`;
}

function format(value: unknown, indent: string): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const inner = `${indent}  `;
  const parts = Object.entries(value).map(
    ([key, item]) => (open === "[" ? "" : `${JSON.stringify(key)}: `) + format(item, inner),
  );
  const isFlat = Object.values(value).every((item) => typeof item !== "object" || item === null);
  const line = isFlat ? open + parts.join(", ") + close : undefined;
  if (line && (line.length <= LINE_WIDTH || parts.length === 1)) return line;
  return `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}

/** Takes any usual encoding, and says on which line a fault is where the runtime tells. */
export function parseJson(bytes: Uint8Array): unknown {
  const text = decodeLines(bytes).join("\n");
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const [, cause = message, position] = /^(.*?)(?: in JSON)? at position (\d+)/s.exec(message) ?? [];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split("\n").length;
    throw new RomwaveError("malformed", `this is not valid JSON: ${cause.replace(/\s+/g, " ")}`, { line });
  }
}
