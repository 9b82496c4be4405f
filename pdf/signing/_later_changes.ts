// Reads each signature from the revision that it signs, and validates the later revisions.
import { listFields, readText } from "../read/_fields.ts";
import { listPages } from "../read/_page_tree.ts";
import { type Change, isPermitted } from "../read/revisions/_change.ts";
import { listRevisions, tolerateDamage } from "../read/revisions/_revisions.ts";
import {
  listSignatures,
  PERMISSION_LEVELS,
  type Permissions,
  readPermissions,
  type SignatureField,
} from "../read/revisions/_signature_fields.ts";
import { openRevision } from "../syntax/reader/_open_store.ts";
import type { Store } from "../syntax/reader/_store.ts";
import { parseDate } from "../syntax/objects/_text_strings.ts";

export interface Statement {
  readonly field: string;
  readonly date: Date | undefined;
  readonly reason: string | undefined;
  readonly location: string | undefined;
  readonly permissions: Permissions;
}

export interface SignatureHistory {
  /** As it was signed. An update can replace the dictionary with one that says other things. */
  readonly statement: Statement;
  /** Whether this signature or an earlier one permits annotations. */
  readonly allowsAnnotations: boolean;
  hasLaterRevision: boolean;
  /** The first later change that it forbids. */
  forbiddenChange?: Change;
}

export function readStatement(store: Store, signature: SignatureField): Statement {
  const getText = (key: string): string | undefined =>
    readText(store, signature.dict.get(key)) || undefined;
  return {
    field: signature.name,
    date: parseDate(getText("M") ?? ""),
    reason: getText("Reason"),
    location: getText("Location"),
    permissions: readPermissions(store, signature),
  };
}

/** Returns the statement of the signature at `gapStart` that covers all of `revision`. */
function findStatement(revision: Store, gapStart: number): Statement | undefined {
  // `listPages` renumbers a page that is listed twice, which a comparison must not see.
  const store = openRevision(revision, revision.fileBytes);
  const signature = listSignatures(store, listFields(store, listPages(store)))
    .find(({ range }) => range?.gapStart === gapStart && range.end === store.fileBytes.length);
  return signature && readStatement(store, signature);
}

/** The result lacks a signature whose byte range is not a revision with that signature. */
export function analyzeHistory(
  file: Store,
  signatures: readonly SignatureField[],
  signal: AbortSignal | undefined,
): Map<SignatureField, SignatureHistory> {
  const histories = new Map<SignatureField, SignatureHistory>();
  const ends = signatures.flatMap(({ range }) => range?.end ?? []);
  let allowsAnnotations = false;
  for (const { end, store, changes } of listRevisions(file, ends)) {
    signal?.throwIfAborted();
    for (const history of histories.values()) {
      history.hasLaterRevision = true;
      history.forbiddenChange ??= changes.find((change) =>
        !isPermitted(change, history.statement.permissions, history.allowsAnnotations)
      );
    }
    for (const signature of signatures.filter(({ range }) => range?.end === end)) {
      const statement = end === file.fileBytes.length
        ? readStatement(file, signature)
        : store && tolerateDamage(() => findStatement(store, signature.range!.gapStart), undefined);
      if (!statement) continue;
      allowsAnnotations ||= statement.permissions.level === PERMISSION_LEVELS.annotations;
      histories.set(signature, { statement, allowsAnnotations, hasLaterRevision: false });
    }
  }
  return histories;
}
