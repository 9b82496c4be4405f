import { copyResponse } from "../../_internal/runtime/http.ts";
import type { Bytes } from "../request/_body.ts";

/** The response, or a copy if it may be from `fetch` or `Response.redirect`, which lock headers. */
export function withMutableHeaders(response: Response): Response {
  const { status, type } = response;
  // Bun gives a fetched response the type "default".
  const isImmutable = type !== "default" || status > 300 && status < 400 || response.url !== "";
  return isImmutable ? copyResponse(response) : response;
}

/**
 * Returns the body's bytes if they are available immediately, and always a stream of the whole
 * body.
 */
export async function peekBody(
  body: ReadableStream<Bytes>,
): Promise<{ bytes: Bytes | undefined; stream: ReadableStream<Bytes> }> {
  const reader = body.getReader();
  const pendingReads = [reader.read(), reader.read()] as const;
  const timeout = Promise.withResolvers<undefined>();
  const timer = setTimeout(() => timeout.resolve(undefined));
  // A body in memory is one chunk that is ready at once. A stream may never end.
  const bytes = await Promise.race([
    Promise.all(pendingReads).then(
      ([first, second]) => second.done ? first.value ?? new Uint8Array() : undefined,
      () => undefined,
    ),
    timeout.promise,
  ]);
  clearTimeout(timer);
  let count = 0;
  const stream = new ReadableStream<Bytes>(
    {
      async pull(controller): Promise<void> {
        const { done, value } = await (pendingReads[count++] ?? reader.read());
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: (reason) => reader.cancel(reason),
    },
    { highWaterMark: 0 },
  );
  return { bytes, stream };
}

/**
 * Returns the response to HEAD: the headers of GET, with the length if it is available immediately.
 */
export async function toHeadResponse(
  result: Response | Promise<Response>,
  isServed: boolean,
): Promise<Response> {
  const original = await result;
  if (original.body === null) return original;
  const response = copyResponse(original);
  const { headers } = response;
  let body = response.body!;
  if (!headers.has("content-length")) {
    const { bytes, stream } = await peekBody(body);
    if (bytes) headers.set("content-length", String(bytes.length));
    body = stream;
  }
  body.cancel().catch(() => {});
  // For no body at all, a server would say that the length is 0.
  const isUnknown = isServed && !headers.has("content-length");
  return new Response(isUnknown ? new ReadableStream({ start: (c) => c.close() }) : null, response);
}
