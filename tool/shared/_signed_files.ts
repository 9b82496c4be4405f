import type { BaseContext } from "@plinth/std/cli";
import { getFileSystem } from "../../_internal/runtime/files.ts";
import { readChunks, readLimited } from "../../_internal/files/read_file.ts";
import { formatError } from "./_errors.ts";

const CHUNK_BYTES = 1 << 20;
const MAX_SMALL_FILE = 1_000_000;

/** A file, or standard input for `-`, in parts that share one buffer, under a progress bar. */
export async function* readParts(
  path: string,
  label: string,
  context: BaseContext,
): AsyncGenerator<Uint8Array> {
  await using file = path === "-" ? undefined : await getFileSystem().open(path).catch((cause) => {
    throw new Error(`Cannot read ${path}: ${formatError(cause)}`, { cause });
  });
  const info = await file?.stat();
  if (info?.isDirectory) throw new Error(`Cannot read ${path}: it is a directory; name a file`);
  using bar = context.progress({ label, unit: "bytes", total: info?.size || undefined });
  const parts = file
    ? readChunks(file, CHUNK_BYTES)
    : context.stdin.pipeThrough(new TransformStream(), { signal: context.signal });
  for await (const part of parts) {
    yield part;
    bar.advance(part.length);
  }
}

/** Reads a key or a signature, and stops early if a large file was named by mistake. */
export function readSmallFile(path: string, role: string): Promise<Uint8Array> {
  return readLimited(path, MAX_SMALL_FILE).catch((cause) => {
    const reason = cause instanceof RangeError
      ? `it is too large for a ${role}`
      : formatError(cause);
    throw new Error(`Cannot read the ${role} ${path}: ${reason}`, { cause });
  });
}
