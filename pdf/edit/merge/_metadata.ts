// The conformance claims, output intents and metadata of a merged file.
import { readAttachments } from "../../read/_catalog.ts";
import { isSameValue } from "../../syntax/objects/_equality.ts";
import type { Dict, Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import type { DocumentState } from "../_opened_page.ts";
import {
  type Claim,
  createXmpStream,
  findClaim,
  readXmp,
  removeInvoiceClaim,
  removeProperties,
  restrictInfoClaims,
  restrictXmpClaims,
} from "../conformance/_conformance.ts";
import { DEFAULT_COLOR_SPACE_NAMES, findOutputProfile } from "../conformance/_color_spaces.ts";
import type { PageImporter } from "./_page_importer.ts";

/** Each level of PDF/A-1 to PDF/A-3 includes the requirements of those before it. */
const ARCHIVE_LEVELS = ["b", "u", "a"];
/** A thumbnail may show a page that was left out, and no claim of PDF/E or PDF/VT is checked. */
const STALE_PROPERTIES = "(?:xmp|xap):Thumbnails|(?:pdfe|pdfvtid|pdfvt):\\w+";

function intersectArchiveClaims(
  sources: readonly DocumentState[],
  claims: readonly Claim[],
): Claim[] {
  const part = Math.max(...new Set(claims.map((claim) => claim.part)));
  // Part 3 differs from part 2 only in what it requires of attachments.
  const meetsPart = claims.every((claim, index) =>
    claim.part === part || (claim.part === 2 && part === 3 &&
      readAttachments(sources[index]!.store, sources[index]!.pageNodes).length === 0)
  );
  const levels = new Set(claims.map((claim) => claim.level));
  const level = levels.size === 1
    ? claims[0]!.level
    : ARCHIVE_LEVELS.find((candidate) => part < 4 && levels.has(candidate));
  return meetsPart && level !== undefined ? [{ standard: "PDF/A", part, level }] : [];
}

/** Returns the claims that hold for a file made of the pages of `sources`. */
export function intersectClaims(sources: readonly DocumentState[]): Claim[] {
  const isEncrypted = sources.some(({ guarantees }) => guarantees.encryption);
  const isTagged = sources.every(({ guarantees }) => guarantees.isTagged);
  return sources[0]!.guarantees.claims.flatMap((first) => {
    const claims = sources.flatMap(({ guarantees }) =>
      findClaim(guarantees.claims, first.standard) ?? []
    );
    if (claims.length < sources.length) return [];
    // PDF/UA-2 requires structure destinations, which a merge does not copy.
    if (first.standard === "PDF/UA") {
      return isTagged && claims.every(({ part }) => part === 1) ? [first] : [];
    }
    if (isEncrypted) return [];
    if (first.standard === "PDF/A") return intersectArchiveClaims(sources, claims);
    return claims.every(({ part, level }) => part === first.part && level === first.level)
      ? [first]
      : [];
  });
}

/**
 * Sets the catalog's output intents, and returns false if the sources have different ones. Those
 * are then set page by page, or, since PDF/A allows only one, become default color spaces.
 */
export function mergeOutputIntents(
  importers: readonly PageImporter[],
  catalog: Dict,
  isArchive: boolean,
): boolean {
  const intents = importers.map((importer): Value =>
    importer.copy(importer.store.catalog.get("OutputIntents"))
  );
  const areEqual = intents.every((intent) => isSameValue(intent, intents[0]));
  const profiles = importers.map((importer) => {
    const found = findOutputProfile(importer.store, importer.store.catalog);
    return found && { ...found, copy: importer.copy(found.profile) };
  });
  const sharedIndex = areEqual ? 0 : isArchive ? profiles.findIndex(Boolean) : -1;
  if (intents[sharedIndex]) catalog.set("OutputIntents", intents[sharedIndex]);
  for (const [index, importer] of areEqual ? [] : importers.entries()) {
    const local = profiles[index];
    const name = DEFAULT_COLOR_SPACE_NAMES[local?.componentCount ?? 0];
    if (!isArchive) importer.outputIntents = intents[index] ?? undefined;
    else if (local && name && !isSameValue(local.copy, profiles[sharedIndex]!.copy)) {
      importer.defaultColorSpace = { name, value: ["ICCBased", local.profile] };
    }
  }
  return areEqual;
}

/** Copies the first source's metadata, with only `claims`. `isOneDocument` means a single source. */
export function mergeMetadata(
  store: Store,
  first: PageImporter,
  catalog: Dict,
  claims: readonly Claim[],
  isOneDocument: boolean,
): void {
  const info = first.store.dict(first.store.trailer.get("Info"));
  if (info) store.trailer.set("Info", store.add(first.entries(restrictInfoClaims(info, claims))));
  const xmp = removeProperties(restrictXmpClaims(readXmp(first.store), claims), STALE_PROPERTIES);
  // The claims in a packet of UTF-16 cannot be edited.
  if (xmp === "" || xmp.includes("\0")) return;
  // Factur-X declares the whole file to be one invoice.
  catalog.set(
    "Metadata",
    store.add(createXmpStream(isOneDocument ? xmp : removeInvoiceClaim(xmp))),
  );
}
