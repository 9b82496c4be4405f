// Reads the files that a user names, up to a limit.
import { concatBytes } from "../bytes.ts";
import { getErrorMessage } from "../format_value.ts";
import { errorCode, getFileSystem, type OpenFile } from "../runtime/files.ts";

const CHUNK_BYTES = 2 ** 16;
const FILE_ERROR_DESCRIPTIONS = new Map([
  ["ENOENT", "it does not exist"],
  ["ENOTDIR", "it is not a directory"],
  ["EISDIR", "it is a directory"],
  ["EACCES", "permission denied"],
]);

/** Returns why a file could not be used, as a clause that follows its path and a colon. */
export function describeFileError(error: unknown): string {
  return FILE_ERROR_DESCRIPTIONS.get(errorCode(error) ?? "") ?? getErrorMessage(error);
}

/** Yields the rest of `file` in chunks that share one buffer. */
export async function* readChunks(
  file: OpenFile,
  chunkSize = CHUNK_BYTES,
): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(chunkSize);
  for (let size = await file.read(buffer); size !== null; size = await file.read(buffer)) {
    yield buffer.subarray(0, size);
  }
}

/**
 * Reads a file, a pipe or a stream.
 *
 * @param option The option that sets `maxBytes`, which the error names.
 * @throws {RangeError} With the code `EFBIG`, as soon as `source` exceeds `maxBytes`.
 */
export async function readLimited(
  source: string | ReadableStream<Uint8Array>,
  maxBytes: number,
  option?: string,
): Promise<Uint8Array> {
  function validateSize(size: number): void {
    if (size <= maxBytes) return;
    const limit = maxBytes % 2 ** 20 === 0 ? `${maxBytes / 2 ** 20} MiB` : `${maxBytes} bytes`;
    const hint = option === undefined ? "" : `; raise \`${option}\``;
    const error = new RangeError(`it is larger than ${limit}${hint}`);
    throw Object.assign(error, { code: "EFBIG", option });
  }
  async function collectChunks(stream: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of stream) {
      size += chunk.length;
      validateSize(size);
      chunks.push(new Uint8Array(chunk));
    }
    return concatBytes(chunks);
  }
  if (typeof source !== "string") return await collectChunks(source);
  const { isFile, isDirectory, size } = await getFileSystem().stat(source);
  if (isDirectory) throw Object.assign(new Error("it is a directory"), { code: "EISDIR" });
  validateSize(size);
  if (isFile) return await getFileSystem().readFile(source);
  await using file = await getFileSystem().open(source);
  return await collectChunks(readChunks(file));
}
