// XMP metadata, which holds a file's conformance claims.
import type { InvoiceLevel } from "../options.ts";

/** The entries of the file's `Info`, with which the XMP must agree. */
export interface Info {
  readonly Title?: string;
  readonly Author?: string;
  readonly Subject?: string;
  readonly Keywords?: string;
  readonly Creator?: string;
  readonly Producer: string;
  readonly CreationDate: Date;
}

export interface Conformance {
  readonly archive: boolean;
  readonly accessible: boolean;
  readonly invoice: {
    readonly name: string;
    readonly level: InvoiceLevel;
    readonly version: string;
  } | undefined;
}

const NAMESPACES = {
  dc: "http://purl.org/dc/elements/1.1/",
  xmp: "http://ns.adobe.com/xap/1.0/",
  pdf: "http://ns.adobe.com/pdf/1.3/",
  pdfaid: "http://www.aiim.org/pdfa/ns/id/",
  pdfuaid: "http://www.aiim.org/pdfua/ns/id/",
  fx: "urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#",
  pdfaExtension: "http://www.aiim.org/pdfa/ns/extension/",
  pdfaSchema: "http://www.aiim.org/pdfa/ns/schema#",
  pdfaProperty: "http://www.aiim.org/pdfa/ns/property#",
} as const;

type Prefix = keyof typeof NAMESPACES;
/** By name, each as XML. */
type Properties = Readonly<Record<string, string | undefined>>;

/** Replaces the characters that XML does not allow. */
export function sanitizeXml(text: string): string {
  return text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]+/gu, " ");
}

function escape(text: string | undefined): string | undefined {
  return text?.replace(/[&<>]/g, (char) => `&${{ "&": "amp", "<": "lt", ">": "gt" }[char]};`);
}

function formatElements(prefix: Prefix, properties: Properties): string {
  return Object.entries(properties).filter(([, xml]) => xml !== undefined)
    .map(([key, xml]) => `<${prefix}:${key}>${xml}</${prefix}:${key}>\n`).join("");
}

function formatDescription(prefix: Prefix, properties: Properties, ...inner: Prefix[]): string {
  const declared = [prefix, ...inner].map((one) => ` xmlns:${one}="${NAMESPACES[one]}"`).join("");
  return `<rdf:Description rdf:about=""${declared}>\n${
    formatElements(prefix, properties)
  }</rdf:Description>\n`;
}

function formatList(kind: "Alt" | "Seq" | "Bag", attribute: string, items: string[]): string {
  const members = items.map((item) => `<rdf:li${attribute}>${item}</rdf:li>`);
  return `<rdf:${kind}>${members.join("")}</rdf:${kind}>`;
}

const RESOURCE = ' rdf:parseType="Resource"';

/** PDF/A requires an extension schema for each namespace that it does not predefine. */
function formatSchema(
  prefix: Prefix,
  title: string,
  valueType: string,
  category: string,
  descriptions: Readonly<Record<string, string>>,
): string {
  const properties = Object.entries(descriptions).map(([name, description]) =>
    formatElements("pdfaProperty", { name, valueType, category, description })
  );
  return formatElements("pdfaSchema", {
    schema: title,
    namespaceURI: NAMESPACES[prefix],
    prefix,
    property: formatList("Seq", RESOURCE, properties),
  });
}

function formatExtensions({ accessible, invoice }: Conformance): string {
  const schemas = [
    accessible &&
    formatSchema("pdfuaid", "PDF/UA identification", "Integer", "internal", {
      part: "The part of ISO 14289",
    }),
    invoice &&
    formatSchema("fx", "Factur-X PDFA Extension Schema", "Text", "external", {
      DocumentFileName: "The name of the attached XML",
      DocumentType: "The kind of document",
      Version: "The version of the standard",
      ConformanceLevel: "The profile that the XML follows",
    }),
  ].filter((xml) => typeof xml === "string");
  if (schemas.length === 0) return "";
  const properties = { schemas: formatList("Bag", RESOURCE, schemas) };
  return formatDescription("pdfaExtension", properties, "pdfaSchema", "pdfaProperty");
}

/** Returns the descriptions of the entries that `info` has. */
export function formatInfoDescriptions(info: Partial<Info>, format?: string): string {
  const formatLanguageAlternative = (text: string | undefined): string | undefined =>
    text && formatList("Alt", ' xml:lang="x-default"', [escape(text)!]);
  const descriptions: [Prefix, Properties][] = [
    ["dc", {
      format,
      title: formatLanguageAlternative(info.Title),
      creator: info.Author && formatList("Seq", "", [escape(info.Author)!]),
      description: formatLanguageAlternative(info.Subject),
    }],
    ["xmp", {
      CreatorTool: escape(info.Creator),
      CreateDate: info.CreationDate && `${info.CreationDate.toISOString().slice(0, 19)}Z`,
    }],
    ["pdf", { Producer: info.Producer, Keywords: escape(info.Keywords) }],
  ];
  return descriptions.filter(([, properties]) => Object.values(properties).some(Boolean))
    .map(([prefix, properties]) => formatDescription(prefix, properties)).join("");
}

export function createXmpPacket(descriptions: string): string {
  return `<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
${descriptions}</rdf:RDF>
</x:xmpmeta>
<?xpacket end="w"?>`;
}

export function createXmp(info: Info, claims: Conformance): string {
  const { archive, accessible, invoice } = claims;
  const parts = [
    formatInfoDescriptions(info, "application/pdf"),
    archive && formatDescription("pdfaid", { part: "3", conformance: "U" }),
    accessible && formatDescription("pdfuaid", { part: "1" }),
    invoice && formatDescription("fx", {
      DocumentType: "INVOICE",
      DocumentFileName: invoice.name,
      Version: invoice.version,
      ConformanceLevel: invoice.level,
    }),
    archive && formatExtensions(claims),
  ];
  return createXmpPacket(parts.filter(Boolean).join(""));
}
