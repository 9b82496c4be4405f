// Saves a source, without overwriting a change that was made to its file since it was read.
import { errorCode, getFileSystem, toFilePath } from "../_internal/runtime/files.ts";
import { Mutex } from "../_internal/mutex.ts";
import { findBuiltin } from "../_internal/runtime/host.ts";
import { updateFile, writeFileAtomic } from "../_internal/files/write_file.ts";

function resolvePath(path: string | URL): Promise<string> {
  return getFileSystem().realPath(path).catch(() => findBuiltin("path")!.resolve(toFilePath(path)));
}

function areEqual(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}

/** The file that a document was read from, and its contents when last read or saved. */
export class SourceFile {
  readonly #realPath: string;
  #bytes: Uint8Array;
  readonly #saveMutex = new Mutex();

  private constructor(realPath: string, bytes: Uint8Array) {
    this.#realPath = realPath;
    this.#bytes = bytes;
  }

  static async create(path: string | URL, bytes: Uint8Array): Promise<SourceFile> {
    return new SourceFile(await resolvePath(path), bytes);
  }

  /** Calls apply in order. */
  save(path: string | URL, bytes: Uint8Array): Promise<void> {
    return this.#saveMutex.runExclusive(() => this.#write(path, bytes));
  }

  async #write(path: string | URL, bytes: Uint8Array): Promise<void> {
    if (await resolvePath(path) !== this.#realPath) return await writeFileAtomic(path, bytes);
    await updateFile(path, async () => {
      const current = await getFileSystem().readFile(path).catch((error) => {
        if (errorCode(error) !== "ENOENT") throw error;
      });
      if (!current || areEqual(current, this.#bytes) || areEqual(current, bytes)) return bytes;
      const message = `Cannot save ${toFilePath(path)}: it has changed since it was read; ` +
        "read it again, or use editFile";
      throw Object.assign(new Error(message), { code: "ERR_FILE_CHANGED", path: toFilePath(path) });
    });
    this.#bytes = bytes;
  }
}
