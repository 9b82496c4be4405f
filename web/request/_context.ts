import { findCookieValues } from "../../_internal/cookies.ts";
import { HttpError } from "../../_internal/http_error.ts";
import { formatPath } from "../../_internal/path.ts";
import type { NetAddress } from "../../_internal/runtime/http.ts";
import { getIssuePath, type Schema, type SchemaResult } from "../../_internal/schema.ts";
import { taintOperatorObjects } from "../../_internal/taint.ts";
import {
  assertSize,
  type Bytes,
  createMediaTypeError,
  decodeBody,
  parseJson,
  parseMediaType,
  readBody,
  throwBodyError,
} from "./_body.ts";
import { NotFoundError } from "../_errors.ts";
import { isForm, parseQuery, readForm } from "./_form.ts";
import { validateFields } from "./_validate_fields.ts";
import type { ConnectionInfo, Context } from "../types.ts";

const MAX_ISSUES = 100;

/** One is made for every request, so it computes nothing until asked. */
export class RequestContext implements Context {
  readonly #info: ConnectionInfo | undefined;
  readonly #maxBodyBytes: number;
  /** The context that holds the state and the body: this one, unless `withParams` made it. */
  #owner: RequestContext = this;
  #state: object | undefined;
  #query: URLSearchParams | undefined;
  #bytes: Promise<Bytes> | undefined;
  #form: Promise<FormData> | undefined;

  constructor(
    readonly request: Request,
    readonly path: string,
    readonly params: Record<string, string>,
    info: ConnectionInfo | undefined,
    maxBodyBytes: number,
  ) {
    this.#info = info;
    this.#maxBodyBytes = maxBodyBytes;
  }

  /** Returns a context of the same request, with `params` over this one's. */
  withParams(params: Record<string, string>): RequestContext {
    const merged = { ...this.params, ...params };
    const context = new RequestContext(
      this.request,
      this.path,
      merged,
      this.#info,
      this.#maxBodyBytes,
    );
    context.#owner = this;
    return context;
  }

  get state(): object {
    return this.#owner.#state ??= {};
  }

  get query(): URLSearchParams {
    return this.#owner.#query ??= parseQuery(getQueryString(this.request), "the query");
  }

  get remoteAddr(): NetAddress | undefined {
    const address = this.#info?.remoteAddr;
    return address !== undefined && "hostname" in address ? address : undefined;
  }

  async parseQuery(schema: Schema): Promise<unknown> {
    return unwrapResult(await validateFields(schema, this.query), "query");
  }

  async parseParams(schema: Schema): Promise<unknown> {
    const result = await schema["~standard"].validate({ ...this.params });
    if (result.issues) throw new NotFoundError(this.path);
    return result.value;
  }

  cookie(name: string): string | undefined {
    const value = findCookieValues(this.request.headers.get("cookie"), name)[0]
      ?.replace(/^"(.*)"$/, "$1");
    return value && decodeIfValid(value);
  }

  #read(): Promise<Bytes> {
    return this.#owner.#bytes ??= readBody(this.request, this.#maxBodyBytes);
  }

  async bytes(): Promise<Bytes> {
    return assertSize(await this.#read().catch(throwBodyError), this.#maxBodyBytes);
  }

  async text(): Promise<string> {
    return decodeBody(this.request, await this.bytes());
  }

  async json(schema?: Schema): Promise<unknown> {
    const type = this.request.headers.get("content-type");
    if (type !== "application/json" && !/^application\/(?:.+\+)?json$/.test(parseMediaType(type))) {
      throw createMediaTypeError("JSON", type, "application/json");
    }
    let bytes: Bytes;
    try {
      bytes = assertSize(await this.#read(), this.#maxBodyBytes);
    } catch (error) {
      throwBodyError(error);
    }
    const value = parseJson(this.request, type!, bytes);
    if (schema === undefined) {
      taintOperatorObjects(value);
      return value;
    }
    const result = schema["~standard"].validate(value);
    return unwrapResult(result instanceof Promise ? await result : result, "JSON");
  }

  form(): Promise<FormData>;
  form(schema: Schema): Promise<unknown>;
  async form(schema?: Schema): Promise<unknown> {
    const form = await (this.#owner.#form ??= readForm(this.request, () => this.bytes()));
    if (schema === undefined) return form;
    return unwrapResult(await validateFields(schema, form), "form");
  }

  async value<Fallback>(name: string, fallback?: Fallback): Promise<string | Fallback | undefined> {
    const field = isForm(this.request) ? (await this.form()).get(name) : null;
    return typeof field === "string" ? field : this.query.get(name) ?? fallback;
  }
}

/** Returns text that is not percent-encoded UTF-8, such as another program's cookie, as it is. */
export function decodeIfValid(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The query string with its `?`, or nothing. */
export function getQueryString(request: Request): string {
  return /^[^?#]*(\?[^#]*)/.exec(request.url)?.[1] ?? "";
}

function unwrapResult(result: SchemaResult<unknown>, source: string): unknown {
  if (!result.issues) return result.value;
  const issues = result.issues.slice(0, MAX_ISSUES)
    .map((issue) => ({ path: getIssuePath(issue), message: issue.message }));
  const { path = [], message = "it failed its schema" } = issues[0] ?? {};
  const location = path.length > 0 ? ` at ${formatPath(path)}` : "";
  const others = result.issues.length > 1 ? ` (and ${result.issues.length - 1} more)` : "";
  throw new HttpError(400, `Invalid ${source}${location}: ${message}${others}`, { issues });
}
