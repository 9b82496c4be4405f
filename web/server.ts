import { formatValue } from "../_internal/format_value.ts";
import { getVariableIfGranted } from "../_internal/runtime/host.ts";
import { createInMemoryTest, type ServeInfo } from "../_internal/runtime/http.ts";
import { createListener } from "../_internal/runtime/http_server.ts";
import {
  type OptionNames,
  validateInteger,
  validateNumber,
  validateOptions,
} from "../_internal/validation.ts";
import { EventStreams } from "./response/_event_streams.ts";
import type { ConnectionInfo } from "./types.ts";

/** Where a server listens, and for how long. */
export interface ServeOptions {
  /** 0 picks a free port. Default: `PORT` if the program may read it, or else 8000. */
  port?: number;
  /** Default: `"0.0.0.0"`, every IPv4 interface. */
  hostname?: string;
  /** Closes the server, as `close` does. */
  signal?: AbortSignal;
}

/** How a server closes. */
export interface CloseOptions {
  /** Milliseconds after which the requests in flight are aborted. Default: none. */
  timeout?: number;
}

/** A running server. */
export interface Server extends AsyncDisposable {
  /** The origin that reaches it from this machine, without a final slash. */
  readonly url: string;
  /** The port that it listens on. */
  readonly port: number;
  /** Resolves once it has closed. */
  readonly finished: Promise<void>;
  /**
   * Stops accepting requests, ends event streams, and resolves when the requests in flight are
   * complete.
   */
  close(options?: CloseOptions): Promise<void>;
}

const SERVE_OPTIONS: OptionNames<ServeOptions> = { port: true, hostname: true, signal: true };
const CLOSE_OPTIONS: OptionNames<CloseOptions> = { timeout: true };
const MAX_TIMEOUT = 2 ** 31 - 1;

/**
 * Deno can shut down gracefully or abort, but not one after the other. So a server that closes with
 * a timeout keeps listening, and responds with 503, until no request is in flight.
 */
export function listen(
  handler: (request: Request, info: ConnectionInfo) => Response | Promise<Response>,
  options: ServeOptions,
): Server {
  validateOptions("serve an App", options, SERVE_OPTIONS);
  const { port = getDefaultPort(), hostname = "0.0.0.0", signal } = options;
  validateInteger("serve an App", "port", port, 0, 65_535);
  signal?.throwIfAborted();
  let state: "open" | "draining" | "stopped" = "open";
  let inFlightCount = 0;
  const isInMemory = createInMemoryTest();
  const eventStreams = new EventStreams();
  const server = createListener({ port, hostname }, (request, info) => {
    if (state === "draining") return createClosingResponse();
    inFlightCount++;
    const result = handler(request, info);
    if (result instanceof Response) return trackResponse(result, info);
    return result.then((response) => trackResponse(response, info), (error) => {
      endRequest();
      throw error;
    });
  });
  const { finished } = server;

  /** Asking for `completed` costs a small request a twentieth of its time. */
  function trackResponse(response: Response, info: ServeInfo): Response {
    if (isInMemory(response)) {
      endRequest();
      return response;
    }
    info.completed.then(endRequest, endRequest);
    return eventStreams.track(response);
  }

  function endRequest(): void {
    if (--inFlightCount === 0 && state === "draining") stop();
  }

  function stop(): void {
    state = "stopped";
    server.shutdown();
  }

  function abortConnections(): void {
    state = "stopped";
    server.abort();
  }

  const onAbort = (): Promise<void> => close();

  async function close(closeOptions: CloseOptions = {}): Promise<void> {
    validateOptions("close the server", closeOptions, CLOSE_OPTIONS);
    const timeout = validateNumber(
      "close the server",
      "timeout",
      closeOptions.timeout ?? Infinity,
      0,
    );
    eventStreams.endAll();
    signal?.removeEventListener("abort", onAbort);
    const timer = timeout <= MAX_TIMEOUT ? setTimeout(abortConnections, timeout) : undefined;
    if (state === "open") {
      if (timer !== undefined && inFlightCount > 0) state = "draining";
      else stop();
    }
    await finished.finally(() => clearTimeout(timer));
  }

  signal?.addEventListener("abort", onAbort);
  return {
    url: formatOrigin(hostname, server.port),
    port: server.port,
    finished,
    close,
    [Symbol.asyncDispose]: () => close(),
  };
}

function createClosingResponse(): Response {
  const status = 503;
  const message = "The server is closing";
  return Response.json({ status, message }, { status, headers: { connection: "close" } });
}

export function formatOrigin(hostname: string, port: number): string {
  const host = hostname === "0.0.0.0" ? "127.0.0.1" : hostname === "::" ? "::1" : hostname;
  return `http://${/^[^[]*:/.test(host) ? `[${host}]` : host}:${port}`;
}

export function getDefaultPort(): number {
  const text = getVariableIfGranted("PORT")?.trim();
  if (!text) return 8000;
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new RangeError(`Cannot serve: PORT is ${formatValue(text)}; use a number from 0 to 65535`);
}
