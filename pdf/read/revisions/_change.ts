// The kinds of change that a revision makes, and whether a signature permits each (ISO 32000-2,
// 12.8.2). Editing and verifying both decide by `isPermitted`.
import { type FieldLock, PERMISSION_LEVELS, type Permissions } from "./_signature_fields.ts";

export type ChangeKind =
  | "metadata"
  | "validation-data"
  | "timestamp"
  | "form-fill"
  | "signature"
  | "annotation"
  | "other";

export interface Change {
  readonly kind: ChangeKind;
  /** A noun phrase, such as `a change to page 1`. */
  readonly description: string;
  /** The fully qualified name of the field that it changes. Absent, it may affect any field. */
  readonly fieldName?: string;
  /** Whether it only makes a field read-only, which a lock does not prevent. */
  readonly isLockExempt?: boolean;
  /** Whether it adds a visible signature field. */
  readonly addsVisibleField?: boolean;
}

function isLocked({ action, names }: FieldLock, fieldName: string | undefined): boolean {
  if (fieldName === undefined) return action !== "Include" || names.length > 0;
  const isListed = names.some((name) => fieldName === name || fieldName.startsWith(`${name}.`));
  return action === "Include" ? isListed : action !== "Exclude" || !isListed;
}

/** `allowsAnnotations` is true if the file's certification has the level "annotations". */
export function isPermitted(
  change: Change,
  { level, locks }: Permissions,
  allowsAnnotations: boolean,
): boolean {
  switch (change.kind) {
    case "metadata":
    case "validation-data":
    case "timestamp":
      return true;
    case "form-fill":
    case "signature":
      return level !== PERMISSION_LEVELS["no-changes"] &&
        !(change.addsVisibleField && level !== undefined) &&
        (change.isLockExempt || !locks.some((lock) => isLocked(lock, change.fieldName)));
    case "annotation":
      return level === undefined ? allowsAnnotations : level === PERMISSION_LEVELS.annotations;
    case "other":
      return false;
  }
}
