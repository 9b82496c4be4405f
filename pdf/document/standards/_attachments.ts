// Embedded files, including the XML of an invoice.
import { formatValue } from "../../../_internal/format_value.ts";
import { toLatin1 } from "../../../_internal/runtime/encoding.ts";
import { digest } from "../../../_internal/runtime/hashes.ts";
import {
  throwInvalidArgument,
  validateChoice,
  validateType,
} from "../../../_internal/validation.ts";
import { encodeTextString } from "../../syntax/objects/_text_strings.ts";
import { name, type PdfDictionary, type PdfRef } from "../../syntax/objects/values.ts";
import type { PdfWriter } from "../../syntax/writer/writer.ts";
import type { AttachmentOptions, InvoiceOptions } from "../options.ts";

const ACTION = "attach file";

const RELATIONSHIPS = ["Source", "Data", "Alternative", "Supplement", "Unspecified"] as const;
/** The XML of the first two levels is not a complete invoice. */
const LEVELS = ["MINIMUM", "BASIC WL", "BASIC", "EN 16931", "EXTENDED", "XRECHNUNG"] as const;
/** PDF/A's limit for a name, which is how the type is written. */
const MAX_TYPE_LENGTH = 127;
const MAX_FILE_NAME_LENGTH = 255;
const FACTUR_X_VERSION = "1.0";

function encodeContents(contents: AttachmentOptions["bytes"], option: string): Uint8Array {
  if (typeof contents === "string") return new TextEncoder().encode(contents);
  if (contents instanceof ArrayBuffer) return new Uint8Array(contents);
  if (contents instanceof Uint8Array) return contents;
  throwInvalidArgument(ACTION, option, "a string, Uint8Array or ArrayBuffer", contents, TypeError);
}

export function createInvoiceAttachment({ xml, level }: InvoiceOptions): AttachmentOptions {
  const bytes = encodeContents(xml, "invoice.xml");
  const start = toLatin1(bytes.subarray(0, 1024));
  if (!/^[\xef\xbb\xbf\xfe\xff\0\s]*</.test(start)) {
    throwInvalidArgument(ACTION, "invoice.xml", "an XML document", start.slice(0, 40), TypeError);
  }
  const declared = /^[^>]*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(start)?.[1] ?? "UTF-8";
  const isUtf8 = /^utf-?8$/i.test(declared) ||
    (bytes.length === (xml as string).length && !/^(utf|ucs)/i.test(declared));
  if (typeof xml === "string" && !isUtf8) {
    throw new TypeError(
      "Cannot attach invoice: `xml` is a string, which is written as UTF-8, but it " +
        `declares ${declared}; pass the file's bytes`,
    );
  }
  return {
    name: level === "XRECHNUNG" ? "xrechnung.xml" : "factur-x.xml",
    bytes,
    type: "text/xml",
    description: "Factur-X invoice",
    relationship: LEVELS.indexOf(validateChoice(ACTION, "invoice.level", level, LEVELS)) < 2
      ? "Data"
      : "Alternative",
  };
}

/** Returns `fx:Version`: that of XRechnung in the XML's guideline ID, or else that of Factur-X. */
export function getInvoiceVersion({ xml, level }: InvoiceOptions): string {
  if (level !== "XRECHNUNG") return FACTUR_X_VERSION;
  // The ID is ASCII, so without its NUL bytes UTF-16 matches too.
  const text = toLatin1(encodeContents(xml, "invoice.xml")).replace(/\0|<!--[^]*?(?:-->|$)/g, "");
  return /:xrechnung_(\d+\.\d+)/i.exec(text)?.[1] ?? FACTUR_X_VERSION;
}

function validateFileName(file: string): string {
  const isPlain = !/[\p{Cc}/\\]|^\.{0,2}$/u.test(validateType(ACTION, "name", file, "string"));
  if (isPlain && file.length <= MAX_FILE_NAME_LENGTH) return file.toWellFormed();
  const expected = `a file name of 1 to ${MAX_FILE_NAME_LENGTH} characters, without directories`;
  throwInvalidArgument(ACTION, "name", expected, file, TypeError);
}

function parseMediaType({ name, type }: AttachmentOptions): string {
  const bare = typeof type === "string" ? type.split(";")[0]!.trim() : "";
  if (/^[\w+.-]+\/[\w+.-]+$/.test(bare) && bare.length <= MAX_TYPE_LENGTH) return bare;
  throwInvalidArgument(
    `attach ${formatValue(name)}`,
    "type",
    'a media type, such as "text/csv"',
    type,
    TypeError,
  );
}

function writeAttachment(writer: PdfWriter, attachment: AttachmentOptions, date: Date): PdfRef {
  const { name: file, description, relationship = "Unspecified" } = attachment;
  const bytes = encodeContents(attachment.bytes, "bytes");
  const stream = writer.stream({
    Type: name("EmbeddedFile"),
    Subtype: name(parseMediaType(attachment)),
    Params: { Size: bytes.length, ModDate: date, CheckSum: digest("md5", bytes) },
  }, bytes);
  return writer.object({
    Type: name("Filespec"),
    // A fallback for readers without Unicode file names.
    F: file.replace(/[^ -~]/gu, "_"),
    UF: file,
    Desc: validateType(ACTION, "description", description ?? "", "string") || undefined,
    EF: { F: stream, UF: stream },
    AFRelationship: name(validateChoice(ACTION, "relationship", relationship, RELATIONSHIPS)),
  });
}

/** Returns the catalog entries for `attachments`. */
export function writeAttachments(
  writer: PdfWriter,
  attachments: readonly AttachmentOptions[],
  date: Date,
): PdfDictionary {
  const refs = new Map<string, PdfRef>();
  for (const attachment of attachments) {
    const file = validateFileName(attachment?.name);
    if (refs.has(file)) {
      throw new TypeError(
        `Cannot attach two files named ${formatValue(file)}: \`name\` must be unique`,
      );
    }
    refs.set(file, writeAttachment(writer, attachment, date));
  }
  if (refs.size === 0) return {};
  // Readers search the list by the bytes of the names.
  const getSortKey = (file: string): string => toLatin1(encodeTextString(file));
  const sorted = [...refs].sort(([a], [b]) => getSortKey(a) < getSortKey(b) ? -1 : 1);
  return { AF: [...refs.values()], Names: { EmbeddedFiles: { Names: sorted.flat() } } };
}
