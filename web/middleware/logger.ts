import { type OptionNames, validateOptions, validateType } from "../../_internal/validation.ts";
import type { Middleware } from "../types.ts";

/** One answered request. */
export interface LogEntry {
  /** The request's method. */
  readonly method: string;
  /** The percent-encoded path. The query is left out, since it may hold secrets. */
  readonly path: string;
  /** The response's status. */
  readonly status: number;
  /** Milliseconds until the response was ready, without the time to stream its body. */
  readonly duration: number;
}

/** Where {@linkcode logger} writes. */
export interface LoggerOptions {
  /** Takes each entry. Default: prints a line such as `GET /notes 200 1.3 ms`. */
  log?: (entry: LogEntry) => void;
}

const LOGGER_OPTIONS: OptionNames<LoggerOptions> = { log: true };

/**
 * Middleware that logs each request. Add it first, so that it logs what other middleware rejects.
 */
export function logger(options: LoggerOptions = {}): Middleware {
  validateOptions("log requests", options, LOGGER_OPTIONS);
  const log = validateType("log requests", "log", options.log ?? printEntry, "function");
  return async ({ request: { method }, path }, next) => {
    const start = performance.now();
    const response = await next();
    log({ method, path, status: response.status, duration: performance.now() - start });
    return response;
  };
}

function printEntry({ method, path, status, duration }: LogEntry): void {
  console.log("%s", `${method} ${path} ${status} ${duration.toFixed(1)} ms`);
}
