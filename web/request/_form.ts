import { HttpError } from "../../_internal/http_error.ts";
import {
  assertUncompressed,
  type Bytes,
  createMediaTypeError,
  decodeBody,
  parseMediaType,
} from "./_body.ts";
import { decodeEscapes } from "./_normalize_path.ts";

const MAX_FIELDS = 10_000;
const URL_ENCODED = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data";

export function isForm(request: Request): boolean {
  const type = parseMediaType(request.headers.get("content-type"));
  return type === URL_ENCODED || type === MULTIPART;
}

export async function readForm(request: Request, read: () => Promise<Bytes>): Promise<FormData> {
  const contentType = request.headers.get("content-type");
  if (!isForm(request)) {
    throw createMediaTypeError("a form", contentType, `${URL_ENCODED} or ${MULTIPART}`);
  }
  assertUncompressed(request);
  const bytes = await read();
  const fields = parseMediaType(contentType) === MULTIPART
    ? (await import("./_multipart.ts")).parseMultipart(contentType!, bytes)
    : parseUrlEncoded(decodeBody(request, bytes));
  const form = new FormData();
  let count = 0;
  for (const [name, value] of fields) {
    checkFieldCount(++count);
    form.append(name, value);
  }
  return form;
}

function checkFieldCount(count: number): void {
  if (count <= MAX_FIELDS) return;
  throw new HttpError(413, `Cannot read the form: it has over ${MAX_FIELDS} fields`);
}

function parseUrlEncoded(text: string): URLSearchParams {
  // Counted first, since parsing millions of fields takes seconds.
  checkFieldCount(text.split("&", MAX_FIELDS + 1).length);
  return parseQuery(`?${text}`, "the form");
}

export function parseQuery(text: string, where: string): URLSearchParams {
  // `URLSearchParams` would silently turn the escapes of another encoding into U+FFFD.
  for (const [run] of text.matchAll(/(?:%[89A-F][\dA-F])+/gi)) decodeEscapes(run, where);
  return new URLSearchParams(text);
}

/** A form or a query as the object that a schema sees. */
export function convertFormToObject(form: FormData | URLSearchParams): Record<string, unknown> {
  const fields = new Map<string, FormDataEntryValue[]>();
  const lists = new Set<string>();
  for (const [key, value] of form) {
    // Browsers send this for a file input that was left empty.
    if (typeof value !== "string" && !value.name && value.size === 0) continue;
    const name = key.endsWith("[]") ? key.slice(0, -2) : key;
    if (name !== key || fields.has(name)) lists.add(name);
    fields.getOrInsert(name, []).push(value);
  }
  return Object.fromEntries(
    Array.from(fields, ([name, values]) => [name, lists.has(name) ? values : values[0]]),
  );
}
