// Finds the signature field that `signPdf` is to sign, and checks its constraints.
import { formatValue } from "../../_internal/format_value.ts";
import { findNearest } from "../../_internal/suggest.ts";
import type { DocumentState } from "../edit/_opened_page.ts";
import {
  type Field,
  getInherited,
  isReadOnly,
  isSigned,
  listFields,
  readText,
} from "../read/_fields.ts";
import type { Dict, Resolver, Value } from "../syntax/objects/_objects.ts";

const MAX_LISTED_FIELDS = 8;
/** The entries of a seed value dictionary, in the order of their bits in its `Ff` (12.7.5.5). */
const SEED_VALUE_KEYS = [
  "Filter",
  "SubFilter",
  "V",
  "Reasons",
  "LegalAttestation",
  "AddRevInfo",
  "DigestMethod",
  "LockDocument",
  "AppearanceFilter",
];

function throwFieldError(name: string, cause: string): never {
  throw Object.assign(new RangeError(`Cannot sign the field ${formatValue(name)}: ${cause}`), {
    code: "ERR_INVALID_ARGUMENT",
    option: "field",
  });
}

export function findSignatureField({ store, pageNodes }: DocumentState, name: string): Field {
  const fields = listFields(store, pageNodes).filter(({ type }) => type === "signature");
  const field = fields.find((candidate) => candidate.name.normalize() === name.normalize());
  if (!field) {
    const unsigned = fields.filter((other) => !isSigned(store, other)).map((other) => other.name);
    const names = findNearest(name, unsigned, MAX_LISTED_FIELDS).map(formatValue).join(", ") ||
      "none";
    throwFieldError(name, `no signature field has that name; the unsigned ones are: ${names}`);
  }
  if (isSigned(store, field)) throwFieldError(name, "it is already signed");
  if (isReadOnly(store, field)) throwFieldError(name, "it is read-only");
  return field;
}

/** Throws unless `signature` meets the mandatory seed values of `field`. */
export function assertSeedValues(
  file: Resolver,
  field: Field,
  signature: Dict,
  hasTimestamp: boolean,
): void {
  const seed = getInherited(file, field.nodes[0]!, "SV");
  const getFlags = (dict: Value | undefined): number => file.number(file.getPath(dict, "Ff")) ?? 0;
  const actualValues: Readonly<Record<string, Value | undefined>> = {
    Filter: signature.get("Filter"),
    SubFilter: signature.get("SubFilter"),
    Reasons: signature.get("Reason") ?? ".",
    DigestMethod: "SHA256",
  };
  for (const [bit, key] of SEED_VALUE_KEYS.entries()) {
    const allowed = file.toArray(file.getPath(seed, key)).filter((item) => item !== false);
    if (!(getFlags(seed) >> bit & 1) || allowed.length === 0 || key === "V") continue;
    const texts = allowed.map((item) => readText(file, item));
    const actual = readText(file, actualValues[key]);
    if (actual !== undefined && texts.includes(actual)) continue;
    const choices = actual === undefined
      ? "which is unsupported"
      : `one of ${texts.map(formatValue).join(", ")}`;
    throwFieldError(field.name, `its seed value requires /${key}, ${choices}`);
  }
  if (getFlags(file.getPath(seed, "Cert")) !== 0) {
    throwFieldError(field.name, "its seed value constrains the certificate, which is unsupported");
  }
  if (getFlags(file.getPath(seed, "TimeStamp")) !== 0 && !hasTimestamp) {
    throwFieldError(field.name, "its seed value requires a time stamp");
  }
}
