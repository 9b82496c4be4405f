// Replaces a locked file's contents, and keeps its access rights.
import { errorCode, type FileInfo, getFileSystem, type OpenFile } from "../runtime/files.ts";
import { getBuiltin, isGranted, os } from "../runtime/host.ts";
import { type FileLock, JOURNAL_SUFFIX, ORIGINAL_SUFFIX } from "./lock.ts";

/** Returns true if the temporary file now has the owner and the group of `existing`. */
async function copyOwner(lock: FileLock, { uid, gid }: FileInfo): Promise<boolean> {
  const current = await lock.file.stat();
  if (uid === null || gid === null || (uid === current.uid && gid === current.gid)) return true;
  // `chown` would follow a symbolic link that replaced the temporary file.
  const { lchown } = getBuiltin("fs").promises;
  return await lchown(lock.path, uid, gid).then(() => true, () => false);
}

/**
 * Copies the POSIX ACL and extended attributes, for which no runtime has an API, with GNU `cp`.
 * Returns false if it is unavailable.
 */
async function copyAttributes(target: string, lock: FileLock): Promise<boolean> {
  if (!isGranted({ name: "run" })) return false;
  const { runSubprocess: runPiped } = await import("../runtime/subprocess.ts");
  const args = ["--attributes-only", "--preserve=all", "--no-preserve=timestamps", "--"];
  return await runPiped("/bin/cp", [...args, target, lock.path])
    .then(({ code }) => code === 0, () => false);
}

/** Whether replacing the inode could give the group access: its bits may be an ACL's mask. */
function hasGroupAccessBeyondOthers(mode: number): boolean {
  return ((mode >> 3) & ~mode & 0o7) !== 0;
}

async function overwrite(file: OpenFile, bytes: Uint8Array): Promise<void> {
  await file.seek(0);
  await file.write(bytes);
  await file.truncate(bytes.length);
  await file.sync();
}

/** For a file that cannot be renamed over. The journal holds the contents until it is written. */
async function commitInPlace(target: string, lock: FileLock): Promise<void> {
  await using file = await getFileSystem().open(target, { write: true });
  const [oldBytes, newBytes] = await Promise.all([target, lock.path].map(getFileSystem().readFile));
  const journal = lock.path + JOURNAL_SUFFIX;
  await getFileSystem().rename(lock.path, journal);
  try {
    await overwrite(file, newBytes!);
  } catch (error) {
    await overwrite(file, oldBytes!);
    await getFileSystem().remove(journal);
    throw error;
  }
  await getFileSystem().remove(journal).catch(() => {});
}

/**
 * Keeps the original inode, and so all of its access rights. The temporary file takes its name
 * while it is overwritten, so the path never names a partial file.
 */
async function commitToOriginalInode(target: string, lock: FileLock): Promise<void> {
  await using file = await getFileSystem().open(target, { write: true });
  const bytes = await getFileSystem().readFile(lock.path);
  const original = lock.path + ORIGINAL_SUFFIX;
  try {
    // The lease is measured from the link's modification time.
    await getFileSystem().touch(target).catch(() => {});
    await getFileSystem().createHardLink(target, original);
    await getFileSystem().rename(lock.path, target);
  } catch (error) {
    await getFileSystem().remove(original).catch(() => {});
    if (errorCode(error) === "ENOENT") throw error;
    return await commitInPlace(target, lock);
  }
  try {
    await overwrite(file, bytes);
    await getFileSystem().rename(original, target);
  } catch {
    // The new contents are committed, with narrower access rights.
    await getFileSystem().remove(original).catch(() => {});
  }
}

/**
 * Gives the temporary file the access rights of `existing`, limited to the bits of `maxMode`.
 * Returns false if that is impossible, in which case its rights are no wider.
 */
export async function copyAccessRights(
  target: string,
  lock: FileLock,
  existing: FileInfo,
  maxMode: number,
): Promise<boolean> {
  if (os === "windows" || existing.mode === null) return true;
  const mode = existing.mode & maxMode;
  const isShared = (mode & 0o077) !== 0;
  const isExact = await copyOwner(lock, existing) &&
    (os !== "linux" || !isShared || await copyAttributes(target, lock) ||
      !hasGroupAccessBeyondOthers(mode));
  await getFileSystem().chmod(lock.path, isExact ? mode : mode & (0o707 | (mode & 0o007) << 3));
  return isExact;
}

/** Moves the temporary file's contents to `target`. Fails with `ENOENT` if the lock was broken. */
export async function commitFile(
  target: string,
  lock: FileLock,
  keepsInode: boolean,
): Promise<void> {
  if (!lock.isBesideTarget) return await commitInPlace(target, lock);
  if (keepsInode) return await commitToOriginalInode(target, lock);
  try {
    await getFileSystem().rename(lock.path, target);
  } catch (error) {
    // A bind mount.
    if (errorCode(error) !== "EBUSY") throw error;
    await commitInPlace(target, lock);
  }
}
