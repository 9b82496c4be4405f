import { formatValue } from "../../_internal/format_value.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateNumber,
  validateOptions,
} from "../../_internal/validation.ts";

/** One server-sent event. */
export interface ServerEvent {
  /** A string is sent as it is, and anything else as JSON. */
  data: unknown;
  /**
   * The name that the page listens for.
   *
   * @default {"message"}
   */
  event?: string;
  /** What the browser sends as `Last-Event-ID` when it connects again. */
  id?: string | number;
  /** How many milliseconds the browser waits before it connects again. */
  retry?: number;
}

/** Options of {@linkcode events}. */
export interface EventsOptions {
  /**
   * Milliseconds of silence after which a comment keeps proxies from closing; 0 for never.
   *
   * @default {15_000}
   */
  keepAlive?: number;
}

const EVENTS_OPTIONS: OptionNames<EventsOptions> = { keepAlive: true };

function formatField(name: string, value: string | number | undefined): string {
  if (value === undefined) return "";
  if (!/[\r\n\0]/.test(String(value))) return `${name}: ${value}\n`;
  throw new TypeError(
    `Cannot send ${formatValue(value)} as an event's ${name}: expected one line of text`,
  );
}

function formatEvent(serverEvent: ServerEvent): string {
  const { data, event, id, retry } = serverEvent ?? {};
  const text: string | undefined = typeof data === "string" ? data : JSON.stringify(data);
  if (text === undefined) {
    throw new TypeError(`Cannot send ${formatValue(serverEvent)} as an event: yield { data }`);
  }
  return formatField("event", event) + formatField("id", id) +
    formatField("retry", retry && Math.ceil(retry)) +
    `data: ${text.replace(/\r\n?|\n/g, "\ndata: ")}\n\n`;
}

/**
 * A response of server-sent events. When the client goes or the server closes, `signal` aborts and the generator ends.
 *
 * ```ts
 * import { events } from "@plinth/std/web";
 * import assert from "node:assert/strict";
 *
 * const response = events(async function* () {
 *   yield { event: "stock", data: { tea: 3 } };
 * });
 * assert.equal(await response.text(), 'event: stock\ndata: {"tea":3}\n\n');
 * ```
 */
export function events(
  generate: (signal: AbortSignal) => AsyncIterable<ServerEvent> | Iterable<ServerEvent>,
  options: EventsOptions = {},
): Response {
  if (typeof generate !== "function") {
    throwInvalidArgument(
      "send events",
      "generate",
      "the generator function, uncalled",
      generate,
      TypeError,
    );
  }
  validateOptions("send events", options, EVENTS_OPTIONS);
  const keepAlive = validateNumber(
    "send events",
    "keepAlive",
    options.keepAlive ?? 15_000,
    0,
    2 ** 31 - 1,
  );
  const encoder = new TextEncoder();
  const abortController = new AbortController();
  const { signal } = abortController;
  const chunks = (async function* () {
    try {
      for await (const event of generate(signal)) yield encoder.encode(formatEvent(event));
    } finally {
      abortController.abort();
    }
  })();
  let timer: ReturnType<typeof setInterval> | undefined;
  let isCanceled = false;

  /** The status has been sent, and a server may silently drop a stream's error. */
  function logStreamError(error: unknown): void {
    const isAbort = error instanceof Error &&
      (error.name === "AbortError" || error.cause === signal.reason);
    if (!(isCanceled && isAbort)) console.error("A stream of events failed:", error);
  }

  // Nothing is read ahead, so a response that nobody sends starts nothing.
  const body = new ReadableStream<Uint8Array>(
    {
      async pull(controller): Promise<void> {
        if (keepAlive > 0) {
          timer = setInterval(() => controller.enqueue(encoder.encode(":\n\n")), keepAlive);
        }
        try {
          const { done, value } = await chunks.next();
          if (isCanceled) return;
          if (done) controller.close();
          else controller.enqueue(value);
        } catch (error) {
          logStreamError(error);
          controller.error(error);
        } finally {
          clearInterval(timer);
        }
      },
      cancel(): void {
        isCanceled = true;
        clearInterval(timer);
        abortController.abort();
        // Not awaited: a generator that ignores the signal ends only at its next `yield`.
        chunks.return().catch(logStreamError);
      },
    },
    { highWaterMark: 0 },
  );
  return new Response(body, {
    headers: {
      "content-type": "text/event-stream",
      "cache-control": "no-cache",
      // nginx would hold the events back.
      "x-accel-buffering": "no",
    },
  });
}
