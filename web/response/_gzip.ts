import { getBuiltin } from "../../_internal/runtime/host.ts";
import { peekBody } from "./_response_body.ts";
import { createGzipStream } from "./_gzip_stream.ts";

/** Up to this size, synchronous compression takes less time than a stream's overhead. */
const MAX_SYNC_BYTES = 65_536;

/** The response in gzip, unless its body turns out to be small. Its headers must be its own. */
export async function gzipResponse(response: Response, minBytes: number): Promise<Response> {
  const { headers } = response;
  let body: BodyInit;
  if (response.body === null) {
    if (!headers.has("content-length")) return response;
    // A response to HEAD. An empty stream signals that the length is unknown.
    body = new ReadableStream();
  } else {
    const { bytes, stream } = await peekBody(response.body);
    if (bytes && bytes.length < minBytes) return new Response(bytes, response);
    body = bytes && bytes.length <= MAX_SYNC_BYTES
      ? new Uint8Array(getBuiltin("zlib").gzipSync(bytes))
      : createGzipStream(stream);
  }
  headers.set("content-encoding", "gzip");
  headers.delete("content-length");
  // Ranges and strong tags are those of the bytes as they were.
  headers.delete("accept-ranges");
  if (headers.get("etag")?.startsWith('"')) headers.set("etag", `W/${headers.get("etag")}`);
  return new Response(body, response);
}
