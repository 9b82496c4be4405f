// Finds a file's signatures, the bytes that each covers, and the changes that each allows.
import { toLatin1 } from "../../../_internal/runtime/encoding.ts";
import type { Dict, Resolver, Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import { type Field, getInherited, readText } from "../_fields.ts";

/** Large enough for long embedded revocation lists. */
export const MAX_CONTENTS_BYTES = 2 ** 24;

/** The values of `P` in DocMDP (ISO 32000-2, 12.8.2.2), by the names of the `certify` option. */
export const PERMISSION_LEVELS = { "no-changes": 1, "form-filling": 2, "annotations": 3 } as const;

/** Offsets in the file: the gap holds the signature's `Contents`. */
export interface ByteRange {
  readonly gapStart: number;
  readonly gapEnd: number;
  readonly end: number;
}

export interface SignatureField {
  readonly name: string;
  readonly node: Dict;
  /** The signature dictionary. */
  readonly dict: Dict;
  readonly contents: Uint8Array;
  /** `undefined` unless it starts at offset 0 and excludes nothing but `contents`. */
  readonly range: ByteRange | undefined;
  readonly isTimestamp: boolean;
}

/** The fields that FieldMDP or `Lock` protects (12.8.2.4, 12.7.5.5). */
export interface FieldLock {
  readonly action: string | undefined;
  readonly names: readonly string[];
}

export interface Permissions {
  /** One of `PERMISSION_LEVELS`, or `undefined` for a plain approval signature. */
  readonly level: number | undefined;
  readonly locks: readonly FieldLock[];
}

export function isDocumentTimestamp(file: Resolver, signature: Value | undefined): boolean {
  return file.name(file.getPath(signature, "SubFilter")) === "ETSI.RFC3161";
}

export function readByteRange(store: Store, signature: Dict): ByteRange | undefined {
  const numbers = store.array(signature.get("ByteRange")).map((item) => store.number(item)!);
  if (numbers.length !== 4 || !numbers.every((n) => Number.isSafeInteger(n) && n >= 0)) return;
  const [start, gapStart, gapEnd, tailLength] = numbers as [number, number, number, number];
  const contents = store.bytes(signature.get("Contents")) ?? new Uint8Array();
  const end = gapEnd + tailLength;
  const isValid = start === 0 && tailLength > 0 && end <= store.fileBytes.length &&
    contents.length <= MAX_CONTENTS_BYTES && gapEnd - gapStart === 2 * contents.length + 2 &&
    toLatin1(store.fileBytes.subarray(gapStart, gapEnd)).toLowerCase() === `<${contents.toHex()}>`;
  return isValid ? { gapStart, gapEnd, end } : undefined;
}

/** Returns the signatures and document time stamps among `fields`, from the oldest. */
export function listSignatures(store: Store, fields: readonly Field[]): SignatureField[] {
  const signatures = new Map<Dict, SignatureField>();
  for (const { name, type, nodes, widgets } of fields) {
    for (const node of type === "signature" ? [...nodes, ...widgets] : []) {
      const dict = store.dict(getInherited(store, node, "V"));
      if (!dict || dict.size === 0 || signatures.has(dict)) continue;
      signatures.set(dict, {
        name,
        node,
        dict,
        contents: store.bytes(dict.get("Contents")) ?? new Uint8Array(),
        range: readByteRange(store, dict),
        isTimestamp: isDocumentTimestamp(store, dict),
      });
    }
  }
  const getOffset = ({ dict }: SignatureField): number =>
    store.numbers(dict.get("ByteRange"), 4)?.[2] ?? 0;
  return [...signatures.values()].sort((a, b) => getOffset(a) - getOffset(b));
}

/** Combines DocMDP, FieldMDP and the field's `Lock`. The strictest level applies. */
export function readPermissions(file: Resolver, { node, dict }: SignatureField): Permissions {
  const levels: number[] = [];
  const locks: FieldLock[] = [];
  const addLock = (lock: Value | undefined): void => {
    if (!file.dict(lock)) return;
    const names = file.array(file.getPath(lock, "Fields")).flatMap((name) =>
      readText(file, name) ?? []
    );
    locks.push({ action: file.name(file.getPath(lock, "Action")), names });
    const level = file.number(file.getPath(lock, "P"));
    if (level !== undefined) levels.push(level);
  };
  for (const reference of file.array(dict.get("Reference"))) {
    const method = file.name(file.getPath(reference, "TransformMethod"));
    const parameters = file.getPath(reference, "TransformParams");
    if (method === "FieldMDP") addLock(parameters);
    if (method !== "DocMDP") continue;
    levels.push(file.number(file.getPath(parameters, "P")) ?? PERMISSION_LEVELS["form-filling"]);
  }
  addLock(getInherited(file, node, "Lock"));
  const level = levels.reduce((min, item) => Math.min(min, item), Infinity);
  if (level === Infinity) return { level: undefined, locks };
  return { level: level === 2 || level === 3 ? level : PERMISSION_LEVELS["no-changes"], locks };
}
