// Reads and edits the conformance claims in a file's XMP metadata and document information.
import { fromLatin1, toLatin1 } from "../../../_internal/runtime/encoding.ts";
import { readText } from "../../read/_fields.ts";
import { decodeStream } from "../../syntax/filters/_decode.ts";
import { createDict, type Dict, Stream } from "../../syntax/objects/_objects.ts";
import { isDamageError, type Store } from "../../syntax/reader/_store.ts";

export type Standard = "PDF/A" | "PDF/UA" | "PDF/X";

export interface Claim {
  readonly standard: Standard;
  readonly part: number;
  /** Such as `"u"` in PDF/A-3u, or empty. */
  readonly level: string;
}

/** The XMP property names that claim each standard, as patterns. The standards fix the prefixes. */
const CLAIM_PROPERTIES: Readonly<Record<Standard, string>> = {
  "PDF/A": "pdfaid:\\w+",
  "PDF/UA": "pdfuaid:\\w+",
  "PDF/X": "(?:pdfxid|pdfx|pdfvtid):GTS_\\w+",
};
const INVOICE_PROPERTIES = "(?:fx|zf):\\w+";

export function formatClaim({ standard, part, level }: Claim): string {
  return `${standard}-${part}${level}`;
}

export function findClaim(claims: readonly Claim[], standard: Standard): Claim | undefined {
  return claims.find((claim) => claim.standard === standard);
}

/** PDF/A-1 and PDF/X before part 4 are profiles of PDF 1.4 or earlier, without transparency. */
export function isLegacyProfile({ standard, part }: Claim): boolean {
  return (standard === "PDF/A" && part === 1) || (standard === "PDF/X" && part < 4);
}

/** Returns the XMP packet with one character per byte, so that an edit preserves its UTF-8. */
export function readXmp(store: Store): string {
  const stream = store.stream(store.catalog.get("Metadata"));
  try {
    return stream ? toLatin1(decodeStream(store, stream)) : "";
  } catch (error) {
    if (isDamageError(error)) return "";
    throw error;
  }
}

export function createXmpStream(xmp: string): Stream {
  return new Stream(createDict({ Type: "Metadata", Subtype: "XML" }), fromLatin1(xmp));
}

/** Matches a simple property, as an attribute or an element, up to and including its value. */
function createValuePattern(name: string): RegExp {
  return new RegExp(`(\\s${name}\\s*=\\s*["']|<${name}(?:\\s[^<>]{0,200})?>)([^<"']*)`);
}

function readProperty(xmp: string, name: string): string | undefined {
  return createValuePattern(name).exec(xmp)?.[2]!.trim();
}

/** Removes the properties whose names match the pattern `names`. */
export function removeProperties(xmp: string, names: string): string {
  let output = "";
  let offset = 0;
  const pattern = new RegExp(
    `\\s(?:${names})\\s*=\\s*(?:"[^"<]*"|'[^'<]*')|<(${names})(?:\\s[^<>]*)?/?>`,
    "g",
  );
  for (let match = pattern.exec(xmp); match; match = pattern.exec(xmp)) {
    let end = pattern.lastIndex;
    if (match[1] && !match[0].endsWith("/>")) {
      const closingTag = xmp.indexOf(`</${match[1]}`, end);
      end = closingTag < 0 ? 0 : xmp.indexOf(">", closingTag) + 1;
      if (end === 0) break;
    }
    output += xmp.slice(offset, match.index);
    offset = end;
    pattern.lastIndex = end;
  }
  return output + xmp.slice(offset);
}

export function readClaims(store: Store): Claim[] {
  const xmp = readXmp(store);
  const readInfo = (key: string): string | undefined =>
    readText(store, store.getPath(store.trailer, "Info", key));
  const printVersion = readInfo("GTS_PDFXConformance") ?? readInfo("GTS_PDFXVersion") ??
    readProperty(xmp, "pdfxid:GTS_PDFXVersion");
  const [, printPart, printLevel = ""] = /^PDF\/X-(\d)([a-z]*)/.exec(printVersion ?? "") ?? [];
  const claims: Claim[] = [
    {
      standard: "PDF/A",
      part: Number(readProperty(xmp, "pdfaid:part")),
      level: /^[a-z]$/.exec(readProperty(xmp, "pdfaid:conformance")?.toLowerCase() ?? "")?.[0] ??
        "",
    },
    { standard: "PDF/UA", part: Number(readProperty(xmp, "pdfuaid:part")), level: "" },
    { standard: "PDF/X", part: Number(printPart), level: printLevel },
  ];
  return claims.filter(({ part }) => Number.isInteger(part) && part > 0);
}

export function removeInvoiceClaim(xmp: string): string {
  return removeProperties(xmp, INVOICE_PROPERTIES);
}

/** Returns `xmp` with only `claims`, each of which it must already make at some part and level. */
export function restrictXmpClaims(xmp: string, claims: readonly Claim[]): string {
  for (const [standard, names] of Object.entries(CLAIM_PROPERTIES)) {
    if (!findClaim(claims, standard as Standard)) xmp = removeProperties(xmp, names);
  }
  const archive = findClaim(claims, "PDF/A");
  // Factur-X is a profile of PDF/A-3.
  if (!archive) return removeInvoiceClaim(xmp);
  return xmp.replace(createValuePattern("pdfaid:part"), (_, head) => head + archive.part)
    .replace(
      createValuePattern("pdfaid:conformance"),
      (_, head) => head + archive.level.toUpperCase(),
    );
}

/** Returns a copy of the document information, without the PDF/X entries unless `claims` has it. */
export function restrictInfoClaims(info: Dict, claims: readonly Claim[]): Dict {
  const keepsPrintClaim = findClaim(claims, "PDF/X") !== undefined;
  return new Map(info.entries().filter(([key]) => keepsPrintClaim || !key.startsWith("GTS_")));
}
