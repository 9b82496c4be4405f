// Conditional and range requests, after RFC 9110, sections 13 and 14.
import { HttpError } from "../../_internal/http_error.ts";

export interface Validators {
  etag: string;
  /** In whole seconds, as a header holds it, but counted in milliseconds. */
  modified: number;
}

const IMF_DATE = /^\w{3}, \d\d \w{3} \d{4} [\d:]{8} GMT$/;
const RFC_850_DATE = /^\w{6,9}, (\d\d)-(\w{3})-(\d\d) ([\d:]{8}) GMT$/;
const ASCTIME_DATE = /^\w{3} \w{3} [ \d]\d [\d:]{8} \d{4}$/;

/** NaN for all but the three forms of section 5.6.7. `Date.parse` would take even "2099". */
function parseHttpDate(text: string): number {
  if (IMF_DATE.test(text)) return Date.parse(text);
  if (ASCTIME_DATE.test(text)) return Date.parse(`${text} GMT`);
  const [, day, month, year, time] = RFC_850_DATE.exec(text) ?? [];
  if (year === undefined) return NaN;
  const latest = new Date().getUTCFullYear() + 50;
  return Date.parse(`${day} ${month} ${latest - (latest - Number(year)) % 100} ${time} GMT`);
}

/** Whether the client's copy is current. Throws a 412 if the client asked for another version. */
export function isFresh(headers: Headers, { etag, modified }: Validators): boolean {
  const getTags = (name: string) => headers.get(name)?.split(",").map((tag) => tag.trim());
  const getDate = (name: string) => parseHttpDate(headers.get(name) ?? "");
  const expectedTags = getTags("if-match");
  if (
    expectedTags
      ? !expectedTags.includes(etag) && expectedTags[0] !== "*"
      : getDate("if-unmodified-since") < modified
  ) {
    throw new HttpError(412, "Cannot send the file: it has changed");
  }
  return getTags("if-none-match")?.some((tag) => [etag, `W/${etag}`, "*"].includes(tag)) ??
    getDate("if-modified-since") >= modified;
}

/** The first and last byte asked for, or `undefined` for the whole file. Throws a 416. */
export function parseRange(
  headers: Headers,
  size: number,
  { etag, modified }: Validators,
): [first: number, last: number] | undefined {
  const [, from, to] = /^bytes=\s*(\d*)-(\d*)$/i.exec(headers.get("range") ?? "") ?? [];
  if (!from && !to || from && to && Number(from) > Number(to)) return undefined;
  const condition = headers.get("if-range");
  if (condition !== null && condition !== etag && condition !== new Date(modified).toUTCString()) {
    return undefined;
  }
  if (size === 0 && !from && Number(to) > 0) return undefined;
  const first = from ? Number(from) : Math.max(0, size - Number(to));
  if (first >= size) {
    throw new HttpError(416, `Cannot send the range: the file has ${size} bytes`, {
      headers: { "content-range": `bytes */${size}` },
    });
  }
  return [first, from && to ? Math.min(Number(to), size - 1) : size - 1];
}
