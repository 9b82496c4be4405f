// An exclusive lock on a file, shared by all runtimes (Node has no `flock`).
//
// The lock is the directory `.NAME.lock` beside the file. It holds its owner's temporary file, and
// the owner commits by renaming that file. To break a stale lock is to delete the temporary file,
// so an owner that was wrongly taken for dead cannot commit: staleness affects only progress.
import { errorCode, type FileInfo, getFileSystem, type OpenFile } from "../runtime/files.ts";
import { getBuiltin, getVariableIfGranted, isGranted, os } from "../runtime/host.ts";
import { getProcessId, isProcessRunning, onExit, unrefTimer } from "../runtime/process.ts";

/** Time without a heartbeat after which a lock is stale. It doubles with each attempt. */
const LEASE_MS = 4000;
/** Multiplies the lease of a running process, whose heartbeat synchronous work can delay. */
const RUNNING_LEASE_FACTOR = 8;
const HEARTBEAT_MS = 1000;
const MAX_POLL_MS = 20;
/** Maximum time to wait for one owner. */
const TIMEOUT_MS = 120_000;
const STICKY_BIT = 0o1000;
/** Process ID (0 for none), attempt number, random token and optional suffix. */
const ENTRY_NAME = /^(\d+)-(\d)-[\da-f-]{36}(?:\.\w+)?$/;

/** The suffix of a complete copy of the new contents, while the target is overwritten in place. */
export const JOURNAL_SUFFIX = ".journal";
/** The suffix of a hard link to the target's original inode. */
export const ORIGINAL_SUFFIX = ".original";

export interface FileLock extends AsyncDisposable {
  /** The temporary file, open for writing. It is deleted if the lock is broken. */
  file: OpenFile;
  path: string;
  /** False if the target's directory is read-only, so that `path` cannot be renamed into it. */
  isBesideTarget: boolean;
}

export interface LockOptions {
  /** The creation mode of the temporary file. */
  mode: number;
  /** The number of earlier attempts whose lock was lost, from 0 to 9. */
  attempt: number;
  existing?: FileInfo;
  signal?: AbortSignal;
}

function ignoreMissing(error: unknown): undefined {
  if (errorCode(error) !== "ENOENT") throw error;
}

/** Lets the other users who may write to the parent directory break a stale lock. */
async function shareDirectory(directory: string): Promise<void> {
  if (os === "windows") return;
  const { mode, gid } = await getFileSystem().stat(getBuiltin("path").dirname(directory));
  if (mode === null || gid === null || mode & STICKY_BIT || !(mode & 0o022)) return;
  const created = await getFileSystem().lstat(directory);
  if (created.gid !== gid) await getBuiltin("fs").promises.lchown(directory, created.uid!, gid);
  await getFileSystem().chmod(directory, mode & 0o2777);
}

async function tryAcquire(
  directory: string,
  { mode, attempt }: LockOptions,
): Promise<Omit<FileLock, "isBesideTarget"> | undefined> {
  try {
    await getFileSystem().createDirectory(directory, 0o755);
  } catch (error) {
    if (errorCode(error) === "EEXIST") return undefined;
    throw error;
  }
  // A process in another PID namespace takes this one for dead, so a retry relies on its lease.
  const name = `${attempt === 0 ? getProcessId() : 0}-${attempt}-${crypto.randomUUID()}`;
  const path = getBuiltin("path").join(directory, name);
  const file = await getFileSystem().open(path, { createNew: true, mode }).catch(async (error) => {
    if (errorCode(error) === "ENOENT") return undefined;
    await getFileSystem().removeDirectory(directory).catch(() => {});
    throw error;
  });
  if (!file) return undefined;

  const heartbeat = setInterval(() => getFileSystem().touch(path).catch(() => {}), HEARTBEAT_MS);
  unrefTimer(heartbeat);
  const removeExitListener = onExit(() => {
    try {
      getBuiltin("fs").unlinkSync(path);
      getBuiltin("fs").rmdirSync(directory);
    } catch {
      // The next writer removes a stale lock.
    }
  });
  async function release(): Promise<void> {
    clearInterval(heartbeat);
    removeExitListener();
    await file!.close();
    await getFileSystem().remove(path).catch(() => {});
    await getFileSystem().removeDirectory(directory).catch(() => {});
  }

  // While the directory was empty, a waiter may have removed it and created its own.
  const entries = await getFileSystem().readDir(directory).catch(() => []);
  if (entries.length !== 1 || entries[0]!.name !== name) return void await release();
  await shareDirectory(directory).catch(() => {});
  return { file, path, [Symbol.asyncDispose]: release };
}

function isStale(name: string, { mtime }: FileInfo): boolean {
  const [, pid, attempt] = ENTRY_NAME.exec(name)!.map(Number) as [number, number, number];
  // An equal PID may be an earlier run in the same container.
  const isRunning = pid === 0 || pid === getProcessId() ? undefined : isProcessRunning(pid);
  if (isRunning === false && !name.endsWith(JOURNAL_SUFFIX)) return true;
  const lease = LEASE_MS * 2 ** attempt * (isRunning ? RUNNING_LEASE_FACTOR : 1);
  return Math.abs(Date.now() - (mtime?.getTime() ?? 0)) > lease;
}

/** Throws if the in-place write that left `journal` did not complete. */
async function assertJournalApplied(journal: string, target: string): Promise<void> {
  const [expected, actual] = await Promise.all([journal, target].map(getFileSystem().readFile));
  if (getBuiltin("buffer").Buffer.compare(expected!, actual!) === 0) return;
  const message = `Cannot write ${target}: an earlier write was interrupted, and its complete ` +
    `contents are in ${journal}; copy that file over it, or delete that file`;
  throw Object.assign(new Error(message), { code: "ERR_WRITE_INTERRUPTED", path: target });
}

/** Removes the lock if it is stale. Otherwise returns an identifier of its owner. */
async function removeIfStale(directory: string, target: string): Promise<string | undefined> {
  const info = await getFileSystem().lstat(directory).catch(ignoreMissing);
  if (!info) return undefined;
  const entries = info.isDirectory
    ? await getFileSystem().readDir(directory).catch(ignoreMissing) ?? []
    : undefined;
  if (!entries?.every(({ name }) => ENTRY_NAME.test(name))) {
    const message = `Cannot lock ${target}: ${directory} exists and is not a lock; move it away`;
    throw Object.assign(new Error(message), { code: "ERR_FILE_LOCKED", path: target });
  }
  for (const { name } of entries) {
    const path = getBuiltin("path").join(directory, name);
    const entry = await getFileSystem().lstat(path).catch(ignoreMissing);
    if (!entry) continue;
    if (!isStale(name, entry)) return name;
    if (name.endsWith(JOURNAL_SUFFIX)) {
      await assertJournalApplied(path, target).catch(ignoreMissing);
    }
    await getFileSystem().remove(path).catch(ignoreMissing);
  }
  return await getFileSystem().removeDirectory(directory).then(() => undefined, () => directory);
}

async function waitForLock(
  directory: string,
  target: string,
  options: LockOptions,
): Promise<Omit<FileLock, "isBesideTarget">> {
  let lastOwner: string | undefined;
  let deadline = 0;
  while (true) {
    options.signal?.throwIfAborted();
    const lock = await tryAcquire(directory, options);
    if (lock) return lock;
    await new Promise((resolve) => setTimeout(resolve, Math.random() * MAX_POLL_MS));
    const owner = await removeIfStale(directory, target).catch((cause) => {
      if (errorCode(cause) !== "EACCES") throw cause;
      const message = `Cannot lock ${target}: ${directory} belongs to another user; remove it`;
      throw Object.assign(new Error(message, { cause }), { code: "ERR_FILE_LOCKED", path: target });
    });
    if (owner === undefined || owner !== lastOwner) deadline = Date.now() + TIMEOUT_MS;
    lastOwner = owner;
    if (Date.now() > deadline) {
      const message = `Cannot lock ${target}: another writer has held ${directory} for ` +
        `${TIMEOUT_MS / 1000} seconds`;
      throw Object.assign(new Error(message), { code: "ERR_FILE_LOCKED", path: target });
    }
  }
}

/** Waits until no other writer, in any process, holds the lock of `target`, and takes it. */
export async function acquireFileLock(target: string, options: LockOptions): Promise<FileLock> {
  const { basename, dirname, join } = getBuiltin("path");
  const directory = join(dirname(target), `.${basename(target).slice(0, 48).toWellFormed()}.lock`);
  try {
    return { ...await waitForLock(directory, target, options), isBesideTarget: true };
  } catch (error) {
    if (errorCode(error) === "ENOENT") {
      const message = `Cannot write ${target}: its directory does not exist`;
      throw Object.assign(new Error(message), { code: "ENOENT", path: target });
    }
    // A writable file in a read-only directory, as a bind mount often is.
    const isReadOnly = ["EACCES", "EROFS"].includes(errorCode(error) ?? "");
    if (!isReadOnly || !options.existing || os === "windows" || !isGranted({ name: "write" })) {
      if (error instanceof Error && !errorCode(error)?.startsWith("ERR_")) {
        error.message = error.message.replace(directory, target);
      }
      throw error;
    }
    const fallback = join(
      getVariableIfGranted("TMPDIR") || "/tmp",
      `.${options.existing.ino}.lock`,
    );
    return { ...await waitForLock(fallback, target, options), isBesideTarget: false };
  }
}
