// Writes users' files: under a lock, atomically, and without widening their access rights.
import { errorCode, type FileInfo, getFileSystem, toFilePath } from "../runtime/files.ts";
import { getBuiltin, os, runtime } from "../runtime/host.ts";

const MAX_LINKS = 40;
const MAX_ATTEMPTS = 8;
const STANDARD_STREAMS = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];
const DESCRIPTOR_PATH = /^\/(?:dev|proc\/(?:self|thread-self))\/fd\/(\d+)$/;

type Contents = Uint8Array | ReadableStream<Uint8Array>;

export interface WriteOptions {
  /** The widest permission bits that the file may have, whether it is new or not. */
  maxMode?: number;
  /** Aborts the wait for the lock. */
  signal?: AbortSignal;
}

interface Destination {
  target: string;
  existing?: FileInfo;
  /** Set if the path names a file descriptor of this process, as `/dev/stdout` does. */
  descriptor?: number;
}

/**
 * Replaces a file so that a reader, or a crash, sees the old contents or the new. An existing file
 * keeps its access rights, and a symbolic link keeps pointing at it. A device, a pipe or a file
 * descriptor is written to directly. Use {@linkcode updateFile} if `data` depends on the file.
 */
export async function writeFileAtomic(
  path: string | URL,
  data: Contents,
  options: WriteOptions = {},
): Promise<void> {
  const { target, existing, descriptor } = await resolveDestination(toFilePath(path));
  if (descriptor !== undefined) {
    await writeToDescriptor(descriptor, data);
  } else if (existing && !existing.isFile) {
    await getFileSystem().writeFile(target, data);
  } else {
    // A stream can be read only once.
    await replaceFile(target, () => data, data instanceof Uint8Array ? MAX_ATTEMPTS : 1, options);
  }
}

/**
 * Reads, modifies and writes a file, excluding other writers in this and other processes.
 *
 * `transform` reads the file itself and returns the new contents, or `undefined` to leave it
 * unchanged. It must not write to `path`. It is called again if a program that ignores the lock
 * changed the file meanwhile, so read standard input before this call.
 */
export async function updateFile(
  path: string | URL,
  transform: () => Uint8Array | undefined | Promise<Uint8Array | undefined>,
  options: WriteOptions = {},
): Promise<void> {
  const { target, existing, descriptor } = await resolveDestination(toFilePath(path));
  if (descriptor !== undefined || (existing && !existing.isFile)) {
    const message = `Cannot edit ${toFilePath(path)} in place: it is not a regular file`;
    throw Object.assign(new Error(message), { code: "ERR_NOT_REGULAR_FILE", path: target });
  }
  await replaceFile(target, transform, MAX_ATTEMPTS, options);
}

/** The file descriptor that `path` names, such as 1 for `/dev/stdout`, or `undefined`. */
export function parseDescriptorPath(path: string): number | undefined {
  if (os === "windows" || os === "browser") return undefined;
  const normalized = getBuiltin("path").normalize(path);
  if (STANDARD_STREAMS.includes(normalized)) return STANDARD_STREAMS.indexOf(normalized);
  const digits = DESCRIPTOR_PATH.exec(normalized)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

async function writeToDescriptor(descriptor: number, data: Contents): Promise<void> {
  const chunks = data instanceof Uint8Array ? [data] : data;
  const stream = descriptor === 1 ? "stdout" : descriptor === 2 ? "stderr" : descriptor;
  if (runtime === "Deno" && descriptor > 2) {
    // Deno cannot use an inherited descriptor, so this reopens it.
    await using file = await getFileSystem().open(`/dev/fd/${descriptor}`, { append: true });
    for await (const chunk of chunks) await file.write(chunk);
    return;
  }
  const { writeAll } = await import("../runtime/process.ts");
  for await (const chunk of chunks) writeAll(stream, chunk);
}

async function replaceFile(
  target: string,
  produce: () => Contents | undefined | Promise<Contents | undefined>,
  maxAttempts: number,
  { maxMode = 0o7777, signal }: WriteOptions,
): Promise<void> {
  const [{ acquireFileLock }, { commitFile, copyAccessRights }] = await Promise.all([
    import("./lock.ts"),
    import("./commit.ts"),
  ]);
  for (let attempt = 0; attempt < maxAttempts; attempt++) {
    const beforeLock = await statIfExists(target);
    const mode = beforeLock ? 0o600 : 0o666 & maxMode;
    await using lock = await acquireFileLock(target, {
      mode,
      attempt,
      signal,
      existing: beforeLock,
    });
    const existing = await statIfExists(target);
    const data = await produce();
    if (data === undefined) return;
    try {
      const hasSameRights = !existing || await copyAccessRights(target, lock, existing, maxMode);
      for await (const chunk of data instanceof Uint8Array ? [data] : data) {
        await lock.file.write(chunk);
      }
      // Writing clears the set-ID bits.
      const finalMode = (existing?.mode ?? 0) & maxMode;
      if (hasSameRights && finalMode & 0o6000) await getFileSystem().chmod(lock.path, finalMode);
      await lock.file.sync();
      if (maxAttempts > 1 && !isSameVersion(existing, await statIfExists(target))) continue;
      if ((await lock.file.stat()).ino !== (await getFileSystem().lstat(lock.path)).ino) continue;
      const isNarrowed = finalMode !== ((existing?.mode ?? 0) & 0o7777);
      return await commitFile(target, lock, !hasSameRights && !isNarrowed);
    } catch (error) {
      const isLockBroken = errorCode(error) === "ENOENT" && !await statIfExists(lock.path);
      if (isLockBroken) continue;
      if (error instanceof Error) error.message = error.message.replace(lock.path, target);
      throw error;
    }
  }
  const message = `Cannot write ${target}: another process keeps changing it`;
  throw Object.assign(new Error(message), { code: "ERR_FILE_CHANGED", path: target });
}

function isSameVersion(a: FileInfo | undefined, b: FileInfo | undefined): boolean {
  return a?.ino === b?.ino && a?.size === b?.size && a?.mtime?.getTime() === b?.mtime?.getTime();
}

async function statIfExists(path: string): Promise<FileInfo | undefined> {
  try {
    return await getFileSystem().lstat(path);
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** Unlike `realPath`, this also follows a link to a file that does not exist yet. */
async function resolveDestination(path: string): Promise<Destination> {
  let target = path;
  for (let linkCount = 0; linkCount < MAX_LINKS; linkCount++) {
    const descriptor = parseDescriptorPath(target);
    if (descriptor !== undefined) return { target, descriptor };
    const existing = await statIfExists(target);
    if (!existing?.isSymlink) return { target, existing };
    const link = await getFileSystem().readLink(target);
    const { dirname, isAbsolute, join } = getBuiltin("path");
    target = isAbsolute(link) ? link : join(await getFileSystem().realPath(dirname(target)), link);
  }
  throw new Error(`Cannot write ${path}: its symbolic links form a loop; remove one of them`);
}
