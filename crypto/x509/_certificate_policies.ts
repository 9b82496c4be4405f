// Certificate policy processing (RFC 5280, 6.1), with any policy as the initial set. Only the
// deepest level of the valid policy tree decides the result then, so a set replaces the tree.
import { DerReader, INTEGER, SEQUENCE, throwDerError } from "../asn1/_der_reader.ts";
import type { Extension } from "./_certificate_fields.ts";

const CERTIFICATE_POLICIES = "2.5.29.32";
const POLICY_MAPPINGS = "2.5.29.33";
const POLICY_CONSTRAINTS = "2.5.29.36";
const INHIBIT_ANY_POLICY = "2.5.29.54";
export const POLICY_EXTENSIONS: readonly string[] = [
  CERTIFICATE_POLICIES,
  POLICY_MAPPINGS,
  POLICY_CONSTRAINTS,
  INHIBIT_ANY_POLICY,
];
const ANY_POLICY = "2.5.29.32.0";
const REQUIRE_EXPLICIT_POLICY = 0x80;
const INHIBIT_POLICY_MAPPING = 0x81;

interface PathEntry {
  readonly extensions: ReadonlyMap<string, Extension>;
  readonly isSelfIssued: boolean;
}

function readList<T>(extension: Extension | undefined, read: (item: DerReader) => T): T[] {
  if (!extension) return [];
  return DerReader.enterSequence(extension.value).all((list) => read(list.enter(SEQUENCE)));
}

/** The three `SkipCerts` values of a certificate. An absent one is `Infinity`. */
function readSkipCounts(
  { extensions }: PathEntry,
): { explicitPolicy: number; mapping: number; anyPolicy: number } {
  const constraints = extensions.get(POLICY_CONSTRAINTS)?.value;
  const reader = constraints && DerReader.enterSequence(constraints);
  const readCount = (tag: number): number =>
    reader?.nextTag === tag
      ? new DerReader(reader.readElement().with(0, INTEGER)).integer()
      : Infinity;
  const inhibitAny = extensions.get(INHIBIT_ANY_POLICY)?.value;
  return {
    explicitPolicy: readCount(REQUIRE_EXPLICIT_POLICY),
    mapping: readCount(INHIBIT_POLICY_MAPPING),
    anyPolicy: inhibitAny ? new DerReader(inhibitAny).integer() : Infinity,
  };
}

/** 6.1.4 (a) and (b). */
function mapPolicies(policies: Set<string>, entry: PathEntry, isAllowed: boolean): Set<string> {
  const mappings = readList(
    entry.extensions.get(POLICY_MAPPINGS),
    (item) => ({ from: item.oid(), to: item.oid() }),
  );
  const mapped = policies.difference(new Set(mappings.map(({ from }) => from)));
  for (const { from, to } of mappings) {
    if (from === ANY_POLICY || to === ANY_POLICY) throwDerError("maps anyPolicy");
    if (isAllowed && (policies.has(from) || policies.has(ANY_POLICY))) mapped.add(to);
  }
  return mapped;
}

/** `path` starts with the trust anchor, whose constraints apply too (RFC 5937). */
export function satisfiesPolicyConstraints(path: readonly PathEntry[]): boolean {
  let policies = new Set([ANY_POLICY]);
  const remaining = readSkipCounts(path[0]!);
  for (const [index, entry] of path.entries().drop(1)) {
    const isLast = index === path.length - 1;
    const isExempt = entry.isSelfIssued && !isLast;
    const asserted = new Set(
      readList(entry.extensions.get(CERTIFICATE_POLICIES), (item) => item.oid()),
    );
    const inheritsAll = asserted.delete(ANY_POLICY) && (remaining.anyPolicy > 0 || isExempt);
    const matched = policies.has(ANY_POLICY) ? asserted : asserted.intersection(policies);
    policies = inheritsAll ? matched.union(policies) : matched;
    const counts = readSkipCounts(entry);
    if (isLast) {
      return policies.size > 0 || (remaining.explicitPolicy > 1 && counts.explicitPolicy > 0);
    }
    policies = mapPolicies(policies, entry, remaining.mapping > 0);
    for (const key of ["explicitPolicy", "mapping", "anyPolicy"] as const) {
      remaining[key] = Math.min(remaining[key] - (isExempt ? 0 : 1), counts[key]);
    }
  }
  return true;
}
