// These calls are synchronous: for cached metadata, a thread pool's round trip costs far more.
import { errorCode, type FileInfo, getFileSystem } from "../../_internal/runtime/files.ts";
import { getBuiltin, isNotGranted, os } from "../../_internal/runtime/host.ts";

export interface ResolvedFile {
  path: string;
  info: FileInfo;
}

// Windows reads a colon as a stream's name, and drops a final dot or space.
const UNSAFE = os === "windows" ? /[\0/\\:]|[. ]$|~\d/ : /[\0/\\]/;
const ABSENT = ["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ELOOP"];

export function statPath(path: string): ResolvedFile | undefined {
  if (path.includes("\0")) return undefined;
  try {
    return { path, info: getFileSystem().statSync(path) };
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw error;
  }
}

/**
 * Resolves `names` below `root`. Returns `undefined` for a hidden file, or a symlink that leaves
 * `root`.
 */
export function resolveWithinRoot(
  root: string,
  names: string[],
): ResolvedFile | undefined {
  if (!names.every(isPublic)) return undefined;
  const { join, relative, sep } = getBuiltin("path");
  // Resolved each time, since a deployment may point a symlink at a new directory.
  const realRoot = getFileSystem().realPathSync(root);
  let path: string;
  try {
    path = getFileSystem().realPathSync(join(root, ...names));
  } catch (error) {
    // The root may be read, so what may not is outside it.
    if (isAbsent(error) || isNotGranted(error)) return undefined;
    throw error;
  }
  const inside = relative(realRoot, path);
  if (inside && !inside.split(sep).every(isPublic)) {
    return undefined;
  }
  // A file system that ignores case would let "/ADMIN/x" past the middleware for "/admin".
  const requested = names.join(sep);
  if (requested !== inside && fold(requested) === fold(inside)) return undefined;
  return statPath(path);
}

function fold(path: string): string {
  return path.normalize().toUpperCase().toLowerCase();
}

function isPublic(name: string): boolean {
  return name === ".well-known" || name !== "" && !name.startsWith(".") && !UNSAFE.test(name);
}

function isAbsent(error: unknown): boolean {
  return ABSENT.includes(errorCode(error) ?? "");
}
