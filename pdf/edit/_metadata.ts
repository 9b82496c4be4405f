// Sets metadata in the document information and in the XMP, which PDF/A requires to agree.
import { toLatin1 } from "../../_internal/runtime/encoding.ts";
import { type OptionNames, validateOptions, validateType } from "../../_internal/validation.ts";
import {
  createXmpPacket,
  formatInfoDescriptions,
  sanitizeXml,
} from "../document/standards/_xmp.ts";
import type { PdfInfoChanges } from "../opened.ts";
import { encodeTextString } from "../syntax/objects/_text_strings.ts";
import type { DocumentState } from "./_opened_page.ts";
import {
  createXmpStream,
  findClaim,
  formatClaim,
  readXmp,
  removeProperties,
} from "./conformance/_conformance.ts";

const ACTION = "set PDF metadata";
const PROPERTIES = {
  title: ["Title", "dc:title"],
  author: ["Author", "dc:creator"],
  subject: ["Subject", "dc:description"],
  keywords: ["Keywords", "pdf:Keywords"],
  creator: ["Creator", "xmp:CreatorTool"],
} as const;
const OPTION_NAMES: OptionNames<PdfInfoChanges> = {
  title: true,
  author: true,
  subject: true,
  keywords: true,
  creator: true,
};

function encodeXml(xml: string): string {
  return toLatin1(new TextEncoder().encode(xml));
}

export function setInfo(
  { store, guarantees, reads }: DocumentState,
  changes: PdfInfoChanges,
): void {
  validateOptions(ACTION, changes, OPTION_NAMES);
  const info = new Map(store.dict(store.trailer.get("Info")));
  const values: Record<string, string> = {};
  let xmp = readXmp(store);
  if (!xmp.includes("</rdf:RDF>")) xmp = encodeXml(createXmpPacket(""));
  for (const [name, [key, property]] of Object.entries(PROPERTIES)) {
    const value = changes[name as keyof PdfInfoChanges];
    if (value === undefined) continue;
    if (value !== null) validateType(ACTION, name, value, "string");
    const text = sanitizeXml(value ?? "").trim();
    const claim = guarantees.claims.find(({ standard }) => standard !== "PDF/A");
    if (name === "title" && text === "" && claim) {
      throw new RangeError(`Cannot ${ACTION}: a ${formatClaim(claim)} file requires a \`title\``);
    }
    xmp = removeProperties(xmp, property);
    info.delete(key);
    if (text === "") continue;
    values[key] = text;
    // PDF/A-4 allows metadata only in the XMP.
    if (findClaim(guarantees.claims, "PDF/A")?.part !== 4) info.set(key, encodeTextString(text));
  }
  // All descriptions of a packet must be about the same resource.
  const about = /rdf:about=(?:"[^"<]*"|'[^'<]*')/.exec(xmp)?.[0] ?? 'rdf:about=""';
  const descriptions = encodeXml(formatInfoDescriptions(values))
    .replaceAll('<rdf:Description rdf:about=""', () => `<rdf:Description ${about}`);
  reads.prepareEdit();
  const end = xmp.lastIndexOf("</rdf:RDF>");
  const stream = createXmpStream(xmp.slice(0, end) + descriptions + xmp.slice(end));
  store.catalog.set("Metadata", store.add(stream));
  if (info.size > 0) store.trailer.set("Info", store.add(info));
  else store.trailer.delete("Info");
}
