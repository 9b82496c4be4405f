// Version 1 of a record is `PLS1 CREATED CSRF DATA`: epoch milliseconds, a token, and JSON or nothing.
// Version 2 is `PLS2 CREATED CSRF MAXAGE COOKIE GENERATION DATA`, where "-" stands for a default. It
// is written only where a record needs it, so that processes of two releases can share a store.
import { findJsonLoss } from "../_internal/exact_json.ts";

const HEAD = /^PLS1 (\d+) ([\w-]+) |^PLS2 (\d+) ([\w-]+) (\d+|-) (browser|-) ([\w-]+) /;

/** A tombstone is a version 2 record that expired in 1970, with the successor's id as its data. */
const TOMBSTONE_PREFIX = "PLS2 0 - 1 - moved ";

/** The generation of an owner whose sessions were never ended. */
export const FIRST_GENERATION = "-";

export interface Lifetime {
  /** Milliseconds, which may be `Infinity`; or `undefined` for those of the `Sessions`. */
  maxAge: number | undefined;
  /** Whether the cookie outlasts the browser. */
  persistent: boolean;
}

export const DEFAULT_LIFETIME: Lifetime = { maxAge: undefined, persistent: true };

export interface SessionRecord {
  createdAt: number;
  csrfToken: string;
  lifetime: Lifetime;
  /** The owner's generation at the time when the session got that owner. */
  generation: string;
  /** Empty in a pre-session. */
  json: string;
}

export function encodeRecord(record: SessionRecord): string {
  const { createdAt, csrfToken, lifetime: { maxAge, persistent }, generation, json } = record;
  if (maxAge === undefined && persistent && generation === FIRST_GENERATION) {
    return `PLS1 ${createdAt} ${csrfToken} ${json}`;
  }
  const age = maxAge === undefined ? "-" : maxAge > Number.MAX_SAFE_INTEGER ? 0 : Math.ceil(maxAge);
  const cookie = persistent ? "-" : "browser";
  return `PLS2 ${createdAt} ${csrfToken} ${age} ${cookie} ${generation} ${json}`;
}

export function decodeRecord(value: string): SessionRecord {
  const head = HEAD.exec(value);
  if (!head) throw createFormatError(/^PLS(\d+) /.exec(value)?.[1], 2);
  return {
    createdAt: Number(head[1] ?? head[3]),
    csrfToken: head[2] ?? head[4]!,
    lifetime: head[5] === undefined ? DEFAULT_LIFETIME : {
      maxAge: head[5] === "-" ? undefined : Number(head[5]) || Infinity,
      persistent: head[6] === "-",
    },
    generation: head[7] ?? FIRST_GENERATION,
    json: value.slice(head[0].length),
  };
}

export function createFormatError(version: string | undefined, newest: number): SyntaxError {
  return new SyntaxError(
    Number(version) > newest
      ? `a record has format ${version}, and this release reads up to ${newest}; upgrade Plinth`
      : "a record is corrupt, or has an unknown format",
  );
}

/** Returns the record that replaces a session whose id has become `successorId`. */
export function encodeTombstone(successorId: string): string {
  return TOMBSTONE_PREFIX + JSON.stringify(successorId);
}

/** Returns the successor's id if `value` is a tombstone. */
export function decodeTombstone(value: string): string | undefined {
  return value.startsWith(TOMBSTONE_PREFIX)
    ? value.slice(TOMBSTONE_PREFIX.length + 1, -1)
    : undefined;
}

export function isOwnerRecord(value: string): boolean {
  return /^PLO\d+ /.test(value);
}

/** Returns true for a stored value that is not a session: an owner record or a tombstone. */
export function isInternalRecord(value: string): boolean {
  return isOwnerRecord(value) || value.startsWith(TOMBSTONE_PREFIX);
}

export function encodeData(data: unknown, maxBytes: number): string {
  const loss = findJsonLoss(data);
  if (loss) throw new TypeError(`Cannot save the session's data: ${loss}`);
  const json = JSON.stringify(data);
  // A UTF-16 unit takes three bytes at most, so short text needs no counting.
  const bytes = 3 * json.length <= maxBytes ? 0 : new TextEncoder().encode(json).length;
  if (bytes <= maxBytes) return json;
  throw new RangeError(
    `Cannot save the session's data: it takes ${bytes} bytes, and maxBytes is ${maxBytes}; keep it in a database, or raise that`,
  );
}
