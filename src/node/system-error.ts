import { RomwaveError } from "../core/error.ts";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "part of the path is not a folder",
  EACCES: "permission denied",
  EPERM: "not permitted",
  EISDIR: "it is a folder",
  EEXIST: "a file of that name is in the way",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is too large for this disk",
  EROFS: "the disk is read-only",
  ELOOP: "its symbolic links form a cycle",
  EMFILE: "too many files are open",
  ENAMETOOLONG: "the name is too long",
};

export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "syscall" in error && "code" in error ? String(error.code) : undefined;
}

/** A failed system call as our own error. Anything else is returned as it is. */
export function systemError(error: unknown, action: "read" | "write", path: string): unknown {
  const code = systemCode(error);
  if (code === undefined) return error;
  const isMissing = action === "read" && (code === "ENOENT" || code === "ENOTDIR");
  return new RomwaveError(
    isMissing ? "missing" : "io",
    isMissing ? REASONS.ENOENT : `cannot ${action}: ${REASONS[code] ?? code}`,
    { path },
  );
}

/** Runs a system call, and turns its failure into our own error. */
export function trySystem<T>(action: "read" | "write", path: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw systemError(error, action, path);
  }
}
