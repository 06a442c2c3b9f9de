import type { Codec } from "../core/codec.ts";
import type { Container, Folder } from "../core/container.ts";
import { RomwaveError, withPath } from "../core/error.ts";
import { withinExpansion } from "../core/expansion.ts";
import type { Format } from "../core/format.ts";
import type { InputFile, ReadOptions } from "../core/input-file.ts";
import { otherKindOf } from "../core/other-kinds.ts";
import type { Sound } from "../core/sound.ts";
import { pair } from "./pairing.ts";
import { type SoundContext, withLength } from "./sound-source.ts";
import { validate } from "./validate.ts";

/** The lists that the pipeline is handed. Earlier entries win. */
export interface Registry {
  readonly formats: readonly Format[];
  readonly codecs: readonly Codec[];
  readonly containers: readonly Container[];
}

/** All that stays the same below one opened file or folder. */
export interface Environment extends Registry {
  readonly options: ReadOptions;
  /** Adds to a sound what lies outside its file, such as a title from a tag file. */
  readonly annotate?: ((sound: Sound, file: InputFile) => Promise<Sound>) | undefined;
}

/** One layer of compression that was looked through. */
export interface Wrapper {
  readonly container: Container;
  readonly file: InputFile;
}

/** What a file turned out to be. `file` has the bytes inside any wrappers. */
export type Identity = { readonly file: InputFile; readonly wrappers: readonly Wrapper[] } & (
  | { readonly type: "container"; readonly container: Container; readonly folder: Folder }
  /** Holds the first subsong, or why it failed. A costly format has neither yet. */
  | { readonly type: "audio"; readonly format: Format; readonly sound?: Sound; readonly error?: unknown }
  | { readonly type: "other" }
);

/** How `identify` gets the file for a wrapper's contents. */
export type Unwrap = (file: InputFile, contents: InputFile["source"]) => Promise<InputFile>;

export function contextOf(file: InputFile, { codecs }: Registry, path: string = file.path): SoundContext {
  return { path, codecs, salvage: file.options.salvage === true, warn: (message) => file.warn(message) };
}

/**
 * Goes by content. A kind that the extension also names is tried first; then a format that adopts the file, as a
 * TXTH beside it does; then kinds under a wrong extension; last, a scan.
 */
export async function identify(
  file: InputFile,
  environment: Environment,
  unwrap: Unwrap,
  wrappers: readonly Wrapper[] = [],
): Promise<Identity> {
  const attempt = async (kind: Format | Container): Promise<Identity | undefined> => {
    if ("parse" in kind)
      return { type: "audio", format: kind, file, wrappers, ...(await firstSound(file, kind, environment)) };
    const contents = await kind.open(file);
    if (!contents) return undefined;
    if ("list" in contents)
      return { type: "container", container: kind, folder: withinExpansion(contents, file.source), file, wrappers };
    return identify(await unwrap(file, contents.unwrapped), environment, unwrap, [
      ...wrappers,
      { container: kind, file },
    ]);
  };
  const adopt = async (): Promise<Identity | undefined> => {
    for (const format of environment.formats) if (format.adopts && (await format.adopts(file))) return attempt(format);
    return undefined;
  };

  const forced = file.options.txth && (await adopt());
  if (forced) return forced;
  const matches = (kind: Format | Container): boolean => file.size > 0 && !isLastResort(kind) && kind.detect(file);
  const named = kindsNamed(file, environment);
  for (const kind of named.filter(matches)) {
    const identity = await attempt(kind).catch(async (error: unknown) => (await adopt()) ?? Promise.reject(error));
    if (identity?.type === "audio" && identity.error && !identity.format.adopts) return (await adopt()) ?? identity;
    if (identity) return identity;
  }
  const adopted = await adopt();
  if (adopted) return adopted;
  const lastResorts =
    file.size === 0 || otherKindOf(file.head)
      ? []
      : environment.containers.filter((kind) => isLastResort(kind) && kind.detect(file));
  for (const kind of [...file.kinds.filter((other) => !named.includes(other) && matches(other)), ...lastResorts]) {
    const identity = await attempt(kind);
    if (identity) return identity;
  }
  return { type: "other", file, wrappers };
}

const BY_EXTENSION: WeakMap<Registry, Map<string, (Format | Container)[]>> = /* @__PURE__ */ new WeakMap();

/** Most files are what their extension says, and need not be shown to every other kind. */
function kindsNamed({ kinds, extension }: InputFile, registry: Registry): readonly (Format | Container)[] {
  const known = BY_EXTENSION.get(registry)?.get(extension);
  if (known) return known;
  const named = kinds.filter(({ extensions }) => extensions.includes(extension));
  if (named.length > 0 || extension === "")
    BY_EXTENSION.set(registry, (BY_EXTENSION.get(registry) ?? new Map()).set(extension, named));
  return named;
}

function isLastResort(kind: Format | Container): boolean {
  return "open" in kind && kind.isLastResort === true;
}

async function firstSound(
  file: InputFile,
  format: Format,
  environment: Environment,
): Promise<{ sound?: Sound; error?: unknown }> {
  if (format.isCostly) return {};
  try {
    return { sound: await loadSound(file, format, 0, environment) };
  } catch (error) {
    if (error instanceof RomwaveError) return { error };
    throw error;
  }
}

/** Parses, validates, pairs and annotates. */
export async function loadSound(
  file: InputFile,
  format: Format,
  subsong: number,
  environment: Environment,
): Promise<Sound> {
  const parse = async (from: InputFile): Promise<Sound> => {
    const sound = await format.parse(from, subsong);
    const measured = await withLength({ ...sound, sources: sound.sources ?? [from.source] }, environment.codecs);
    return validate(measured, contextOf(from, environment));
  };
  const parsePartner = async (partner: InputFile): Promise<Sound | undefined> =>
    format.detect(partner) || (await format.adopts?.(partner)) ? parse(partner) : undefined;
  try {
    const sound = await pair(await parse(file), file, parsePartner);
    return (await environment.annotate?.(sound, file)) ?? sound;
  } catch (error) {
    throw withPath(error, file.path);
  }
}

/** Why a file that nothing claimed cannot be played. */
export function notAudio({ head, size, path }: InputFile): RomwaveError {
  if (size === 0) return new RomwaveError("unrecognised", "the file is empty", { path });
  const other = otherKindOf(head);
  if (other)
    return new RomwaveError("unsupported", `this is ${other.description}, which romwave does not play`, {
      path,
      hint: other.hint,
    });
  const hint = `if it is audio with no header, romwave txth guess "${path}" may work it out`;
  return new RomwaveError("unrecognised", "no known format starts like this", { path, hint });
}
