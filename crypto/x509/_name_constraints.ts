// Name constraints (RFC 5280, 4.2.1.10).
import { CONTEXT_0, CONTEXT_1, DerReader, SEQUENCE, SET } from "../asn1/_der_reader.ts";
import { sequence } from "../asn1/_der_writer.ts";
import { toLatin1 } from "../../_internal/runtime/encoding.ts";
import type { X509Fields } from "./_certificate_fields.ts";
import { isSameName, readName } from "./_distinguished_name.ts";

export const NAME_CONSTRAINTS = "2.5.29.30";
export const SUBJECT_ALT_NAME = "2.5.29.17";
const EMAIL_ATTRIBUTE = "1.2.840.113549.1.9.1";

/** The tags of `GeneralName`. */
const EMAIL = 0x81;
const DNS = 0x82;
const DIRECTORY = 0xa4;
const URI = 0x86;
const IP_ADDRESS = 0x87;
/** Bounds the product of names and subtrees. */
const MAX_COMPARISONS = 1 << 16;

interface GeneralName {
  readonly tag: number;
  readonly value: Uint8Array;
}

function readGeneralName(reader: DerReader): GeneralName {
  return { tag: reader.nextTag!, value: reader.take() };
}

function readSubtrees(reader: DerReader | undefined): GeneralName[] {
  return reader?.all((list) => readGeneralName(list.enter(SEQUENCE))) ?? [];
}

function splitName(der: Uint8Array): Uint8Array[] {
  return DerReader.enterSequence(der).all((name) => name.readElement(SET));
}

function listNames({ subject, extensions }: X509Fields): GeneralName[] {
  const alternatives = extensions.get(SUBJECT_ALT_NAME)?.value;
  const names = alternatives ? DerReader.enterSequence(alternatives).all(readGeneralName) : [];
  const components = splitName(subject);
  if (components.length > 0) names.push({ tag: DIRECTORY, value: subject });
  for (const component of components) {
    for (const attribute of new DerReader(component).enter(SET).all((set) => set.enter(SEQUENCE))) {
      if (attribute.oid() === EMAIL_ATTRIBUTE) names.push({ tag: EMAIL, value: attribute.take() });
    }
  }
  return names;
}

/** A `base` with a leading dot matches subdomains, and any other matches that host alone. */
function matchesHost(host: string, base: string): boolean {
  return base.startsWith(".") ? host.endsWith(base) : host === base;
}

/** Returns `undefined` if the name cannot be compared. */
function isInSubtree({ tag, value }: GeneralName, base: Uint8Array): boolean | undefined {
  if (tag === DIRECTORY) {
    const prefix = splitName(value).slice(0, splitName(base).length);
    return isSameName(readName(sequence(...prefix)).text, readName(base).text);
  }
  if (tag === IP_ADDRESS) {
    return base.length === 2 * value.length &&
      value.every((byte, index) => ((byte ^ base[index]!) & base[value.length + index]!) === 0);
  }
  const text = toLatin1(value).toLowerCase();
  const baseText = toLatin1(base).toLowerCase();
  if (tag === DNS) {
    return baseText === "" || matchesHost(text, baseText) || text.endsWith(`.${baseText}`);
  }
  if (tag === EMAIL) {
    if (baseText.includes("@")) return text === baseText;
    return baseText === "" || matchesHost(text.slice(text.lastIndexOf("@") + 1), baseText);
  }
  const host = tag === URI && URL.parse(text)?.hostname;
  return host ? matchesHost(host, baseText) : undefined;
}

/** Returns why the names of `certificate` violate the extension value `constraints`, if they do. */
export function findNameViolation(
  certificate: X509Fields,
  constraints: Uint8Array,
): string | undefined {
  const reader = DerReader.enterSequence(constraints);
  const permitted = readSubtrees(reader.optional(CONTEXT_0));
  const excluded = readSubtrees(reader.optional(CONTEXT_1));
  const names = listNames(certificate);
  if (names.length * (permitted.length + excluded.length) > MAX_COMPARISONS) {
    return "has too many names to compare with";
  }
  for (const name of names) {
    const compare = (subtrees: GeneralName[]): (boolean | undefined)[] =>
      subtrees.filter(({ tag }) => tag === name.tag).map(({ value }) => isInSubtree(name, value));
    const inPermitted = compare(permitted);
    const inExcluded = compare(excluded);
    if ([...inPermitted, ...inExcluded].includes(undefined)) {
      return "has a name of a type that is unsupported in";
    }
    if (inExcluded.includes(true) || (inPermitted.length > 0 && !inPermitted.includes(true))) {
      return "has a name outside";
    }
  }
}
