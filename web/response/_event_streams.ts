import { copyResponse } from "../../_internal/runtime/http.ts";
import { parseMediaType } from "../request/_body.ts";

/** A server's open streams of events. They have no end of their own that it could wait for. */
export class EventStreams {
  readonly #closers = new Set<() => void>();
  #isClosed = false;

  /** Returns `response`, or a copy whose body `endAll` can end if it is a stream of events. */
  track(response: Response): Response {
    if (parseMediaType(response.headers.get("content-type")) !== "text/event-stream") {
      return response;
    }
    const copy = copyResponse(response);
    const reader = copy.body?.getReader();
    if (!reader) return copy;
    // Canceling the source resolves the pending read as done, which closes the body normally.
    const end = (): void => void reader.cancel().catch(() => {});
    const unregister = (): void => void this.#closers.delete(end);
    this.#closers.add(end);
    reader.closed.then(unregister, unregister);
    if (this.#isClosed) end();
    const body = new ReadableStream<Uint8Array>(
      {
        async pull(controller): Promise<void> {
          const { done, value } = await reader.read();
          if (done) controller.close();
          else controller.enqueue(value);
        },
        cancel: (reason) => reader.cancel(reason),
      },
      { highWaterMark: 0 },
    );
    return new Response(body, copy);
  }

  /** Ends the open streams, and each that starts later. Browsers then connect again. */
  endAll(): void {
    this.#isClosed = true;
    for (const end of this.#closers) end();
  }
}
