import { copyResponse } from "../../_internal/runtime/http.ts";
import { type OptionNames, validateNumber, validateOptions } from "../../_internal/validation.ts";
import { addVary } from "../../_internal/vary.ts";
import { parseMediaType } from "../request/_body.ts";
import type { Middleware } from "../types.ts";

const COMPRESSIBLE = new RegExp(
  "^(?:text/(?!event-stream$).+|.+\\+(?:json|xml|yaml)|font/(?:ttf|otf)|image/(?:bmp|x-icon)|" +
    "application/(?:x-)?(?:json|jsonl|ndjson|javascript|xml|yaml|toml|wasm))$",
);

/** Options of {@linkcode compress}. */
export interface CompressOptions {
  /**
   * A smaller body is sent as it is.
   *
   * @default {1_024}
   */
  minBytes?: number;
}

const COMPRESS_OPTIONS: OptionNames<CompressOptions> = { minBytes: true };

// `import()` resolves its specifier on every call, which takes longer than compressing a small body.
let gzipModule: Promise<typeof import("../response/_gzip.ts")> | undefined;

/** By the weights of RFC 9110, 12.5.3. */
function prefersGzip(header: string | null): boolean {
  const weights = new Map(
    (header ?? "").toLowerCase().split(",").map((entry) => [
      entry.split(";", 1)[0]!.trim(),
      Number(/;\s*q\s*=([^;]*)/.exec(entry)?.[1] ?? 1),
    ]),
  );
  const gzip = weights.get("gzip") ?? weights.get("x-gzip") ?? weights.get("*") ?? 0;
  return gzip > 0 && gzip >= (weights.get("identity") ?? 0);
}

/** Middleware that gzips text for the clients that take it. A stream's chunks leave within 20 ms. */
export function compress(options: CompressOptions = {}): Middleware {
  validateOptions("compress", options, COMPRESS_OPTIONS);
  const minBytes = validateNumber("compress", "minBytes", options.minBytes ?? 1024, 0);
  return async ({ request }, next) => {
    // Deno's request cannot be read once it has been upgraded to a WebSocket.
    const [accepted, ifNoneMatch] = ["accept-encoding", "if-none-match"]
      .map((name) => request.headers.get(name));
    const original = await next();
    const { status } = original;
    const isCompressible = status === 304 ||
      COMPRESSIBLE.test(parseMediaType(original.headers.get("content-type")));
    if (!isCompressible || status < 200 || status === 204 || status === 205) return original;
    if (/\bno-transform\b/i.test(original.headers.get("cache-control") ?? "")) return original;
    if (original.headers.has("content-encoding")) return original;

    const response = copyResponse(original);
    const { headers } = response;
    addVary(headers, "Accept-Encoding");
    const weakTag = `W/${headers.get("etag")}`;
    if (status === 304 && ifNoneMatch?.includes(weakTag)) headers.set("etag", weakTag);
    if (status === 304 || status === 206 || headers.has("content-range")) return response;
    if (!prefersGzip(accepted!) || Number(headers.get("content-length") ?? NaN) < minBytes) {
      return response;
    }
    return await (await (gzipModule ??= import("../response/_gzip.ts"))).gzipResponse(
      response,
      minBytes,
    );
  };
}
