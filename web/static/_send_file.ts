import { lookup } from "mrmime";
import { type FileInfo, getFileSystem } from "../../_internal/runtime/files.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import { isFresh, parseRange } from "./_conditional_requests.ts";
import type { ResolvedFile } from "./_resolve_path.ts";

const CHUNK_BYTES = 256 * 1024;
/** Up to this size, a synchronous read takes less time than dispatching an asynchronous one. */
const MAX_BUFFERED_BYTES = 64 * 1024;

// Common on the web, but not among the registered types that mrmime knows.
const MORE_TYPES = new Map([
  [".ico", "image/x-icon"],
  [".docx", "application/vnd.openxmlformats-officedocument.wordprocessingml.document"],
  [".xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"],
  [".tar", "application/x-tar"],
]);

function getContentType(name: string): string {
  const extension = getBuiltin("path").extname(name).toLowerCase();
  const known: unknown = MORE_TYPES.get(extension) ?? lookup(extension);
  // mrmime finds "constructor" on its table's prototype.
  if (typeof known !== "string") return "application/octet-stream";
  return known.startsWith("text/") ? `${known}; charset=utf-8` : known;
}

export async function sendFile(
  request: Request,
  found: ResolvedFile,
  name: string,
  { cacheControl = "no-cache", type }: { cacheControl?: string; type?: string },
): Promise<Response> {
  const { size, mtime } = found.info;
  const etag = computeEtag(found.info);
  const version = { etag, modified: Math.floor(Number(mtime) / 1000) * 1000 };
  const headers = new Headers({ etag, "cache-control": cacheControl });
  const { method } = request;
  if ((method === "GET" || method === "HEAD") && isFresh(request.headers, version)) {
    return new Response(null, { status: 304, headers });
  }
  const range = method === "GET" ? parseRange(request.headers, size, version) : undefined;
  const [first, last] = range ?? [0, size - 1];
  // A date in the future would hide every change until then (RFC 9110, 8.8.2.1).
  if (mtime) headers.set("last-modified", new Date(Math.min(+mtime, Date.now())).toUTCString());
  if (range) headers.set("content-range", `bytes ${first}-${last}/${size}`);
  headers.set("accept-ranges", "bytes");
  headers.set("content-type", type ?? getContentType(name));
  headers.set("content-length", String(last + 1 - first));
  headers.set("x-content-type-options", "nosniff");
  const init = { status: range ? 206 : 200, headers };
  const bytes = size <= MAX_BUFFERED_BYTES ? readUnchangedFile(found, etag) : undefined;
  // An unreadable file must fail now, while the status can still say so.
  if (!bytes) await (await getFileSystem().open(found.path)).close();
  if (method === "HEAD") return new Response(null, init);
  return new Response(
    bytes?.subarray(first, last + 1) ?? streamFile(found.path, etag, first, last + 1),
    init,
  );
}

/** Returns `undefined` after a short read, or if the file's ETag is no longer `etag`. */
function readUnchangedFile(
  { path, info }: ResolvedFile,
  etag: string,
): Uint8Array<ArrayBuffer> | undefined {
  const fileSystem = getFileSystem();
  using handle = fileSystem.openSync(path);
  const bytes = new Uint8Array(info.size);
  const isComplete = handle.readAt(0, bytes) === bytes.length;
  return isComplete && computeEtag(fileSystem.statSync(path)) === etag ? bytes : undefined;
}

function computeEtag({ size, mtime }: FileInfo): string {
  return `"${size.toString(36)}-${Number(mtime).toString(36)}"`;
}

/** Opens the file at the first read, so that a response which nobody sends holds nothing. */
function streamFile(path: string, etag: string, start: number, end: number): ReadableStream {
  async function* readChunks(): AsyncGenerator<Uint8Array> {
    const createChangedError = () =>
      new Error(`Cannot send ${path}: it changed while it was being sent`);
    await using handle = await getFileSystem().open(path);
    if (computeEtag(await handle.stat()) !== etag) throw createChangedError();
    if (start > 0) await handle.seek(start);
    for (let remaining = end - start; remaining > 0;) {
      const chunk = new Uint8Array(Math.min(remaining, CHUNK_BYTES));
      const count = await handle.read(chunk);
      if (count === null) throw createChangedError();
      remaining -= count;
      yield chunk.subarray(0, count);
    }
  }
  return ReadableStream.from(readChunks());
}
