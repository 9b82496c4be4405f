// The file system, in the shape of Deno's. Deno's own calls are used as they are, so its errors
// and permissions stay; Node and Bun go through `node:fs`.
import type { Dirent, Stats } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { createUnsupportedError, getBuiltin, runtime } from "./host.ts";

export { errorCode } from "./host.ts";

interface FileKind {
  isFile: boolean;
  isDirectory: boolean;
  isSymlink: boolean;
}

export interface DirEntry extends FileKind {
  name: string;
}

export interface FileInfo extends FileKind {
  size: number;
  mtime: Date | null;
  ctime: Date | null;
  ino: number | null;
  mode: number | null;
  uid: number | null;
  gid: number | null;
}

export interface OpenOptions {
  /** Creates the file for writing, and fails with `EEXIST` if it is there. Default: to read. */
  createNew?: boolean;
  /** Opens an existing file for writing, without truncating it. */
  write?: boolean;
  /** Opens an existing file for writing at its end. */
  append?: boolean;
  mode?: number;
}

/** Close it with `await using`. */
export interface OpenFile extends AsyncDisposable {
  /** The number of bytes read into `buffer`, or `null` at the end. */
  read(buffer: Uint8Array): Promise<number | null>;
  /** Writes all of `bytes`. */
  write(bytes: Uint8Array): Promise<void>;
  /** Sets where the next read starts. */
  seek(position: number): Promise<void>;
  stat(): Promise<FileInfo>;
  truncate(length: number): Promise<void>;
  sync(): Promise<void>;
  close(): Promise<void>;
}

/** For many small reads, each of which costs less than a trip to another thread. */
export interface SyncFile extends Disposable {
  /** The number of bytes read into `buffer`, which is 0 at the end. */
  readAt(position: number, buffer: Uint8Array): number;
}

type Path = string | URL;

export interface FileSystem {
  open(path: Path, options?: OpenOptions): Promise<OpenFile>;
  openSync(path: Path): SyncFile;
  readFile(path: Path): Promise<Uint8Array<ArrayBuffer>>;
  /** Writes in place. `writeFileAtomic` is the one for a user's file. */
  writeFile(path: Path, data: Uint8Array | ReadableStream<Uint8Array>): Promise<void>;
  readDir(path: Path): Promise<DirEntry[]>;
  readDirSync(path: Path): DirEntry[];
  stat(path: Path): Promise<FileInfo>;
  statSync(path: Path): FileInfo;
  lstat(path: Path): Promise<FileInfo>;
  realPath(path: Path): Promise<string>;
  realPathSync(path: Path): string;
  readLink(path: Path): Promise<string>;
  rename(from: Path, to: Path): Promise<void>;
  chmod(path: Path, mode: number): Promise<void>;
  /** Removes a file. */
  remove(path: Path): Promise<void>;
  /** Fails with `EEXIST` if `path` exists. */
  createDirectory(path: Path, mode: number): Promise<void>;
  /** Removes an empty directory. */
  removeDirectory(path: Path): Promise<void>;
  createHardLink(existingPath: string, newPath: string): Promise<void>;
  /** Sets the modification time of an existing file to the current time. */
  touch(path: Path): Promise<void>;
}

function wrapDenoFile(file: Deno.FsFile): OpenFile {
  // Disposing, unlike `close`, may be repeated.
  const close = (): Promise<void> => Promise.resolve(file[Symbol.dispose]());
  return {
    read: (buffer) => file.read(buffer),
    async write(bytes): Promise<void> {
      for (let done = 0; done < bytes.length;) done += await file.write(bytes.subarray(done));
    },
    seek: async (position) => void await file.seek(position, Deno.SeekMode.Start),
    stat: () => file.stat(),
    truncate: (length) => file.truncate(length),
    sync: () => file.sync(),
    close,
    [Symbol.asyncDispose]: close,
  };
}

function createDenoFileSystem(): FileSystem {
  return {
    open: async (path, { createNew, append, write = createNew || append, mode } = {}) =>
      wrapDenoFile(await Deno.open(path, write ? { write, append, createNew, mode } : undefined)),
    openSync(path): SyncFile {
      const file = Deno.openSync(path);
      return {
        readAt(position, buffer): number {
          file.seekSync(position, Deno.SeekMode.Start);
          return file.readSync(buffer) ?? 0;
        },
        [Symbol.dispose]: () => file.close(),
      };
    },
    readFile: (path) => Deno.readFile(path),
    writeFile: (path, data) => Deno.writeFile(path, data),
    readDir: (path) => Array.fromAsync(Deno.readDir(path)),
    readDirSync: (path) => [...Deno.readDirSync(path)],
    stat: (path) => Deno.stat(path),
    statSync: (path) => Deno.statSync(path),
    lstat: (path) => Deno.lstat(path),
    realPath: (path) => Deno.realPath(path),
    realPathSync: (path) => Deno.realPathSync(path),
    readLink: (path) => Deno.readLink(path),
    rename: (from, to) => Deno.rename(from, to),
    chmod: (path, mode) => Deno.chmod(path, mode),
    remove: (path) => Deno.remove(path),
    createDirectory: (path, mode) => Deno.mkdir(path, { mode }),
    removeDirectory: (path) => Deno.remove(path),
    createHardLink: (existingPath, newPath) => Deno.link(existingPath, newPath),
    touch: (path) => Deno.utime(path, new Date(), new Date()),
  };
}

function getFileKind(entry: Stats | Dirent): FileKind {
  return {
    isFile: entry.isFile(),
    isDirectory: entry.isDirectory(),
    isSymlink: entry.isSymbolicLink(),
  };
}

function toFileInfo(stats: Stats): FileInfo {
  const { size, ino, mode, uid, gid } = stats;
  // Node rounds to the millisecond where Deno truncates, which would change a file's ETag.
  const mtime = new Date(stats.mtimeMs);
  const ctime = new Date(stats.ctimeMs);
  return { ...getFileKind(stats), size, mtime, ctime, ino, mode, uid, gid };
}

function wrapNodeFile(handle: FileHandle): OpenFile {
  // A pipe can be read only from where it is, which `null` asks for.
  let position: number | null = null;
  const close = (): Promise<void> => handle.close();
  return {
    async read(buffer): Promise<number | null> {
      const { bytesRead } = await handle.read(buffer, 0, buffer.length, position);
      if (position !== null) position += bytesRead;
      return bytesRead === 0 && buffer.length > 0 ? null : bytesRead;
    },
    async write(bytes): Promise<void> {
      for (let done = 0; done < bytes.length;) {
        done += (await handle.write(bytes.subarray(done))).bytesWritten;
      }
    },
    seek: (to) => Promise.resolve(void (position = to)),
    stat: async () => toFileInfo(await handle.stat()),
    truncate: (length) => handle.truncate(length),
    sync: () => handle.sync(),
    close,
    [Symbol.asyncDispose]: close,
  };
}

function createNodeFileSystem(): FileSystem {
  const { promises: fs, closeSync, openSync, readdirSync, readSync, realpathSync, statSync } =
    getBuiltin("fs");
  const toDirEntry = (entry: Dirent): DirEntry => ({ name: entry.name, ...getFileKind(entry) });
  return {
    open: async (path, { createNew, append, write, mode } = {}) =>
      wrapNodeFile(await fs.open(path, createNew ? "wx" : append ? "a" : write ? "r+" : "r", mode)),
    openSync(path): SyncFile {
      const descriptor = openSync(path, "r");
      return {
        readAt: (position, buffer) => readSync(descriptor, buffer, 0, buffer.length, position),
        [Symbol.dispose]: () => closeSync(descriptor),
      };
    },
    async readFile(path): Promise<Uint8Array<ArrayBuffer>> {
      const { buffer, byteOffset, length } = await fs.readFile(path);
      const bytes = new Uint8Array(buffer as ArrayBuffer, byteOffset, length);
      return length === buffer.byteLength ? bytes : bytes.slice();
    },
    async writeFile(path, data): Promise<void> {
      await using file = wrapNodeFile(await fs.open(path, "w"));
      for await (const chunk of data instanceof Uint8Array ? [data] : data) await file.write(chunk);
    },
    readDir: async (path) => (await fs.readdir(path, { withFileTypes: true })).map(toDirEntry),
    readDirSync: (path) => readdirSync(path, { withFileTypes: true }).map(toDirEntry),
    stat: async (path) => toFileInfo(await fs.stat(path)),
    statSync: (path) => toFileInfo(statSync(path)),
    lstat: async (path) => toFileInfo(await fs.lstat(path)),
    realPath: (path) => fs.realpath(path),
    realPathSync: (path) => realpathSync.native(path),
    readLink: (path) => fs.readlink(path),
    rename: (from, to) => fs.rename(from, to),
    chmod: (path, mode) => fs.chmod(path, mode),
    remove: (path) => fs.unlink(path),
    createDirectory: async (path, mode) => void await fs.mkdir(path, { mode }),
    removeDirectory: (path) => fs.rmdir(path),
    createHardLink: (existingPath, newPath) => fs.link(existingPath, newPath),
    touch: (path) => fs.utimes(path, new Date(), new Date()),
  };
}

let fileSystem: FileSystem | undefined;

/** This runtime's file system. A browser has none, and this throws there. */
export function getFileSystem(): FileSystem {
  if (runtime === "browser") {
    throw createUnsupportedError(
      "use a file by its path",
      "pass or take its bytes, as with fetch() or a Blob",
    );
  }
  return fileSystem ??= runtime === "Deno" ? createDenoFileSystem() : createNodeFileSystem();
}

/** A file's path, from a path or a `file:` URL. */
export function toFilePath(path: Path): string {
  if (!(path instanceof URL)) return path;
  return runtime === "browser" ? path.href : getBuiltin("url").fileURLToPath(path);
}
