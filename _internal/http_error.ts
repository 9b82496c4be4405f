import { type OptionNames, validateInteger, validateOptions } from "./validation.ts";

/** One thing that is wrong with a request's data. */
export interface HttpIssue {
  /** Where it is, as keys and indexes: `["tags", 0]`. Empty for the data as a whole. */
  readonly path: readonly (string | number)[];
  /** What is wrong. */
  readonly message: string;
}

/** What an {@linkcode HttpError} carries besides its status and message. */
export interface HttpErrorOptions {
  /** Sent to the client as `issues`. */
  issues?: readonly HttpIssue[];
  /** Headers for the response, such as `WWW-Authenticate` or `Retry-After`. */
  headers?: HeadersInit;
  /** The error behind this one. Clients see it only with `debug`. */
  cause?: unknown;
}

const HTTP_ERROR_OPTIONS: OptionNames<HttpErrorOptions> = {
  issues: true,
  headers: true,
  cause: true,
};

/** An error meant for the client, who gets `{ status, message, issues? }`. */
export class HttpError extends Error {
  /** The name of the class. */
  override name = "HttpError";
  /** The response's status, from 400 to 599. */
  readonly status: number;
  /** What is wrong with the request's data, and where. */
  readonly issues: readonly HttpIssue[] | undefined;
  /** Headers for the response. */
  readonly headers: Headers;

  /** The client sees `message`, so keep secrets out of it. */
  constructor(status: number, message: string, options: HttpErrorOptions = {}) {
    validateOptions("create an HttpError", options, HTTP_ERROR_OPTIONS);
    super(message, "cause" in options ? { cause: options.cause } : undefined);
    this.status = validateInteger("create an HttpError", "status", status, 400, 599);
    this.issues = options.issues;
    this.headers = new Headers(options.headers);
  }
}
