// Requests to one index of a cluster: credentials, time limits, retries and other nodes.
import { formatValue, getErrorMessage } from "../../../_internal/format_value.ts";
import { decodePercentEscapes } from "../../../_internal/runtime/encoding.ts";
import { throwInvalidArgument } from "../../../_internal/validation.ts";
import { validateLimit } from "../../_validation.ts";
import { type ConnectIndexOptions, RemoteIndexError } from "../remote_index.ts";

/** A part of a request's body. */
export type Json = Record<string, unknown>;

/** The `error` object of an OpenSearch response. */
export interface ServerError {
  type?: string;
  reason?: string;
  caused_by?: ServerError;
  root_cause?: ServerError[];
}

export interface Request {
  /** Completes "Cannot …". */
  action: string;
  method?: string;
  /** From the server's root. */
  path: string;
  /** A string is lines of JSON. */
  body?: Json | string;
  /** Overrides the `retries` option. */
  retries?: number;
}

const ACTION = "connect to the index";
const MIN_BACKOFF_MS = 100;
const MAX_BACKOFF_MS = 5000;
const MAX_RETRY_AFTER_MS = 30_000;
const MAX_TIMEOUT = 2 ** 31 - 1;
/** The server's rule. It also keeps a name from standing for several indexes. */
const INDEX_NAME = /^(?![-_+.])[^\p{Lu}\p{Cc}\\/*?"<>|\s,#:]{1,255}$/u;

export const isTransient = (status: number): boolean => [429, 502, 503, 504].includes(status);

/** Waits with exponential backoff and jitter, and for at least `retryAfter` milliseconds. */
export function backOff(attempt: number, retryAfter = 0): Promise<void> {
  const backoff = Math.min(MAX_BACKOFF_MS, MIN_BACKOFF_MS * 2 ** attempt) *
    (0.75 + Math.random() / 2);
  const time = Math.max(backoff, Math.min(retryAfter, MAX_RETRY_AFTER_MS));
  return new Promise((resolve) => setTimeout(resolve, time));
}

export function createResponseError(
  action: string,
  status: number,
  error?: ServerError | string,
): RemoteIndexError {
  const cause = typeof error === "object" ? error?.root_cause?.[0] ?? error : { reason: error };
  const reason = [cause?.type, cause?.reason, cause?.caused_by?.reason].filter(Boolean).join(": ");
  const hint = status === 401
    ? "; pass valid credentials, in the URL or in headers"
    : status < 400
    ? "; redirects are not followed, so pass the final URL"
    : /too_many_(nested_)?clauses|maxClauseCount/.test(reason)
    ? "; the query has too many words, so shorten it or search fewer fields"
    : "";
  return new RemoteIndexError(
    `Cannot ${action}: the server responded with status ${status}${
      reason && ` (${reason.slice(0, 300)})`
    }${hint}`,
    { status, cause: error },
  );
}

/** No message shows the text, which may hold a password. */
function parseHttpUrl(text: string | URL, name: string): URL {
  const url = URL.canParse(String(text)) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.search + url.hash === "") return url;
  throw new TypeError(
    `Cannot ${ACTION}: ${name} must be an http or https URL with no query; ` +
      `percent-encode any "/", "?" or "#" in a password`,
  );
}

function createHeaders(urls: URL[], customHeaders: ConnectIndexOptions["headers"]): Headers {
  let headers: Headers;
  try {
    headers = new Headers(customHeaders);
  } catch {
    throw new TypeError(`Cannot ${ACTION}: headers has a name or a value that HTTP does not allow`);
  }
  const url = urls.find(({ username, password }) => username + password !== "");
  if (url && !headers.has("authorization")) {
    const credentials = decodePercentEscapes(`${url.username}:${url.password}`);
    headers.set("authorization", `Basic ${btoa(credentials)}`);
  }
  return headers;
}

function tryParseJson(text: string): Json | undefined {
  try {
    const value = JSON.parse(text);
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

export class Client {
  readonly name: string;
  /** The index's path from the server's root. */
  readonly index: string;
  readonly retries: number;
  readonly timeout: number;
  readonly #nodes: { baseUrl: string; headers: Headers }[];
  #currentNode = 0;

  constructor(address: string | URL, options: ConnectIndexOptions) {
    const { nodes = [], retries = 8, timeout = 60_000 } = options;
    validateLimit(ACTION, "retries", retries);
    validateLimit(ACTION, "timeout", timeout, 1);
    if (!Array.isArray(nodes)) {
      // The message must not show a URL, which may hold a password.
      throwInvalidArgument(ACTION, "nodes", "a list of URLs", typeof nodes);
    }
    const url = parseHttpUrl(address, "its address");
    const segments = url.pathname.replace(/\/$/, "").split("/");
    this.index = `/${segments.pop()}`;
    this.name = new TextDecoder().decode(
      Uint8Array.from(decodePercentEscapes(this.index.slice(1)), (byte) => byte.charCodeAt(0)),
    );
    if (!INDEX_NAME.test(this.name)) {
      throw new TypeError(
        `Cannot ${ACTION}: the URL must end in the name of one index, in lower case, ` +
          `as in http://127.0.0.1:9200/notes, but ends in ${formatValue(this.name)}`,
      );
    }
    url.pathname = segments.join("/");
    this.retries = retries;
    this.timeout = Math.min(timeout, MAX_TIMEOUT);
    this.#nodes = [url, ...nodes.map((node) => parseHttpUrl(node, "each of nodes"))].map((
      node,
    ) => ({
      baseUrl: node.origin + node.pathname.replace(/\/$/, ""),
      headers: createHeaders([node, url], options.headers),
    }));
  }

  /** Enough retries to ask each node once. */
  get otherNodeCount(): number {
    return this.#nodes.length - 1;
  }

  async send<T>(request: Request): Promise<T> {
    const { action, retries = this.retries } = request;
    for (let attempt = 0;; attempt++) {
      const node = this.#currentNode;
      const result = await this.#sendOnce(node, request);
      if (result instanceof RemoteIndexError) {
        this.#failOver(node);
        if (attempt >= retries) throw result;
        await backOff(attempt);
        continue;
      }
      const { response: { ok, status, headers }, json } = result;
      if (ok && json) return json as T;
      if (ok) {
        throw new RemoteIndexError(
          `Cannot ${action}: ${this.#nodes[node]!.baseUrl} did not respond with JSON; ` +
            `pass the URL of an OpenSearch node`,
        );
      }
      if (status !== 429 && isTransient(status)) this.#failOver(node);
      if (!isTransient(status) || attempt >= retries) {
        throw createResponseError(action, status, json?.error as ServerError | undefined);
      }
      await backOff(attempt, Number(headers.get("retry-after")) * 1000 || 0);
    }
  }

  #failOver(node: number): void {
    this.#currentNode = (node + 1) % this.#nodes.length;
  }

  /** Returns a retryable error, and throws any other. */
  async #sendOnce(
    node: number,
    { action, method = "POST", path, body }: Request,
  ): Promise<{ response: Response; json?: Json } | RemoteIndexError> {
    const { baseUrl } = this.#nodes[node]!;
    const headers = new Headers(this.#nodes[node]!.headers);
    const isLines = typeof body === "string";
    if (body) headers.set("content-type", isLines ? "application/x-ndjson" : "application/json");
    const limit = new AbortController();
    const timer = setTimeout(() => limit.abort(), this.timeout);
    try {
      // A redirect would take the credentials and the documents to another server.
      const response = await fetch(baseUrl + path, {
        method,
        headers,
        body: isLines ? body : JSON.stringify(body),
        redirect: "manual",
        signal: limit.signal,
      });
      return { response, json: tryParseJson(await response.text()) };
    } catch (cause) {
      if (limit.signal.aborted) {
        // Not retried: the server may still apply this request after a later one.
        this.#failOver(node);
        throw new RemoteIndexError(
          `Cannot ${action}: ${baseUrl} did not respond within ${this.timeout} ms; raise timeout`,
        );
      }
      if ((cause as Error)?.name === "NotCapable") throw cause;
      const reason = getErrorMessage((cause as Error)?.cause ?? cause);
      return new RemoteIndexError(`Cannot ${action}: ${baseUrl} is unreachable (${reason})`, {
        cause,
      });
    } finally {
      clearTimeout(timer);
    }
  }
}
