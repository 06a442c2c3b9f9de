import picomatch from "picomatch";

export interface Filter {
  /** Whether a track is wanted. */
  takes(path: string): boolean;
  /** Whether nothing at or below a path is wanted. */
  excludes(path: string): boolean;
}

/** A glob matches any run of a path's parts, in any letter case. One that starts with "!" excludes. */
export function createFilter(globs: readonly string[]): Filter {
  const matcher = (patterns: readonly string[]): ((path: string) => boolean) => {
    const anywhere = patterns
      .map((glob) => glob.replace(/^\.?\/|\/$/g, ""))
      .flatMap((glob) => [`**/${glob}`, `**/${glob}/**`]);
    return picomatch(anywhere, { nocase: true, dot: true, windows: false });
  };
  const wanted = globs.filter((glob) => !glob.startsWith("!"));
  const excludes = matcher(globs.filter((glob) => glob.startsWith("!")).map((glob) => glob.slice(1)));
  const includes = wanted.length > 0 ? matcher(wanted) : (): boolean => true;
  return { takes: (path) => includes(path) && !excludes(path), excludes: (path) => excludes(path) };
}
