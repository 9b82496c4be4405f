// Splits a file into its revisions, and lists the changes that each makes.
import { findText, isSpace, Lexer, matchesText } from "../../syntax/objects/_lexer.ts";
import { openRevision } from "../../syntax/reader/_open_store.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import { PdfReadError } from "../../syntax/read_error.ts";
import type { Change } from "./_change.ts";
import { classifyChanges } from "./_classify_changes.ts";

/** Each one is opened and compared with its predecessor. */
const MAX_REVISIONS = 1000;
const UNREADABLE: Change = { kind: "other", description: "a revision that cannot be read" };

export interface Revision {
  /** The length of the file up to the end of this revision. */
  readonly end: number;
  /** The file as of this revision, unless that cannot be opened. */
  readonly store: Store | undefined;
  /** Relative to the previous revision. */
  readonly changes: readonly Change[];
}

function isBlank(bytes: Uint8Array): boolean {
  return bytes.every(isSpace);
}

/** Returns the offsets after each `%%EOF` from `start` on that ends a section of the `Prev` chain. */
function findRevisionEnds({ fileBytes: full, references }: Store, start: number): number[] {
  const ends: number[] = [];
  const keyword = "startxref";
  for (let offset = findText(full, keyword, start); offset >= 0;) {
    // The limit keeps a long comment from being scanned once for each keyword in it.
    const lexer = new Lexer(full.subarray(0, offset + 64), offset + keyword.length, 1, false);
    const isInChain = references.sectionOffsets?.has(lexer.integer());
    while (isSpace(lexer.bytes[lexer.offset])) lexer.offset++;
    if (isInChain && matchesText(full, "%%EOF", lexer.offset)) {
      ends.push(lexer.offset + "%%EOF".length);
    }
    offset = findText(full, keyword, offset + keyword.length);
  }
  return ends;
}

/** Returns `fallback` if `read` meets damage. */
export function tolerateDamage<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof PdfReadError && error.reason !== "limit") return fallback;
    throw error;
  }
}

/** Classifies the changes from `before` to `after`. Damage is a change of the kind "other". */
export function compareRevisions(before: Store | undefined, after: Store | undefined): Change[] {
  if (!before || !after) return [UNREADABLE];
  return tolerateDamage(() => classifyChanges(before, after), [UNREADABLE]);
}

/**
 * Yields the revisions of `file` from the first of `signedEnds` on, with one at each of them. White
 * space after a revision is no change.
 */
export function* listRevisions(file: Store, signedEnds: readonly number[]): Generator<Revision> {
  if (signedEnds.length === 0) return;
  const { fileBytes: full } = file;
  const ends = [...new Set([...signedEnds, ...findRevisionEnds(file, Math.min(...signedEnds))])]
    .sort((a, b) => a - b);
  // A signed revision usually ends twice: after `%%EOF`, and after its line break.
  if (ends.length > MAX_REVISIONS + signedEnds.length) {
    throw new PdfReadError("limit", `it has over ${MAX_REVISIONS} revisions after a signature`);
  }
  let previous: Revision | undefined;
  for (const [index, end] of ends.entries()) {
    const nextEnd = ends[index + 1];
    if (!signedEnds.includes(end) && nextEnd && isBlank(full.subarray(end, nextEnd))) continue;
    const store = tolerateDamage(() => openRevision(file, full.subarray(0, end)), undefined);
    previous = { end, store, changes: previous ? compareRevisions(previous.store, store) : [] };
    yield previous;
  }
  if (isBlank(full.subarray(ends.at(-1)))) return;
  const description = "appended data that is not a valid incremental update";
  yield { end: full.length, store: undefined, changes: [{ kind: "other", description }] };
}
