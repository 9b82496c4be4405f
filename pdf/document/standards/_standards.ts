// Enforces the requirements of PDF/A-3u and PDF/UA-1 on fonts, colors, limits and metadata.
import { formatValue } from "../../../_internal/format_value.ts";
import { createHasher } from "../../../_internal/runtime/hashes.ts";
import type { Canvas } from "../../graphics/_canvas.ts";
import { writerStates } from "../../syntax/writer/_writer_state.ts";
import { name, type PdfDictionary, PdfName, type PdfValue } from "../../syntax/objects/values.ts";
import type { PdfWriter } from "../../syntax/writer/writer.ts";
import type { FileOptions } from "../options.ts";
import { createInvoiceAttachment, getInvoiceVersion, writeAttachments } from "./_attachments.ts";
import { CMYK_TO_RGB_FUNCTION, createSrgbProfile, SRGB_NAME } from "./_srgb.ts";
import { Structure } from "./_structure.ts";
import { type Conformance, createXmp, type Info, sanitizeXml } from "./_xmp.ts";

const MAX_STRING_BYTES = 32_767;
/** PDF/A's limit is 8,388,607. A few objects are written after the check. */
const MAX_OBJECTS = 8_000_000;
const PRINTED = 4;

function isName(value: PdfValue | undefined, text: string): boolean {
  return value instanceof PdfName && value.name === text;
}

function createCmykError(): TypeError {
  return new TypeError(
    "Cannot use a CMYK color with `archive`: the output intent is sRGB; use an RGB color",
  );
}

export class Standards {
  readonly structure: Structure | undefined;
  readonly #writer: PdfWriter;
  readonly #claims: Conformance;
  /** The option that requires embedded fonts, if any. */
  readonly #strictBy: string | undefined;
  readonly #attachments: PdfDictionary;
  readonly #contents = createHasher("sha256");
  #fontsChecked = 0;
  #cmykColorSpace: PdfValue | undefined;

  constructor(writer: PdfWriter, options: FileOptions, date: Date) {
    const { attachments = [], invoice, accessible = false, archive = !!invoice } = options;
    const xml = invoice && createInvoiceAttachment(invoice);
    this.#writer = writer;
    this.#claims = {
      archive,
      accessible,
      invoice: xml && { name: xml.name, level: invoice.level, version: getInvoiceVersion(invoice) },
    };
    this.#strictBy = archive ? "archive" : accessible ? "accessible" : undefined;
    if (this.#strictBy) writerStates.get(writer)!.inspect = (each) => this.#inspect(each);
    this.structure = accessible ? new Structure(writer, options.compress ?? true) : undefined;
    this.#attachments = writeAttachments(writer, xml ? [xml, ...attachments] : attachments, date);
  }

  /** Called for every dictionary, including those in the resources of SVG images. */
  #inspect(dictionary: PdfDictionary): PdfDictionary {
    const { Subtype, BaseFont, ColorSpace, Shading, A } = dictionary;
    if (isName(Subtype, "Type1")) throw this.#createFontError((BaseFont as PdfName).name);
    if (!this.#claims.archive) return dictionary;
    if (isName((Shading as PdfDictionary)?.ColorSpace, "DeviceCMYK")) throw createCmykError();
    for (const value of [...Object.values(dictionary), (A as PdfDictionary)?.URI]) {
      if (typeof value === "string" && value.length > MAX_STRING_BYTES / 2 - 1) {
        validateStringLength(value);
      }
    }
    if (isName(Subtype, "Link")) return { ...dictionary, F: PRINTED };
    return isName(ColorSpace, "DeviceCMYK")
      ? { ...dictionary, ColorSpace: this.#getCmykColorSpace() }
      : dictionary;
  }

  #createFontError(font: string): TypeError {
    return new TypeError(
      `Cannot use ${font} with \`${this.#strictBy}\`: every font must be embedded, and a ` +
        "base font cannot be; pass a font from loadFont or systemFonts, also to loadImage if " +
        "an SVG has text",
    );
  }

  /** A CMYK image without a profile has no defined colors, so a naive conversion is used. */
  #getCmykColorSpace(): PdfValue {
    const unit = (count: number): number[] => Array(count).fill([0, 1]).flat();
    return this.#cmykColorSpace ??= this.#writer.object([
      name("DeviceN"),
      ["Cyan", "Magenta", "Yellow", "Black"].map(name),
      name("DeviceRGB"),
      this.#writer.stream(
        { FunctionType: 4, Domain: unit(4), Range: unit(3) },
        CMYK_TO_RGB_FUNCTION,
      ),
    ]);
  }

  /** Throws at the first violating page, instead of after the last. */
  validateCanvas(canvas: Canvas): void {
    if (!this.#strictBy) return;
    const { fonts, hasCmyk } = canvas.resources;
    for (const { use: { baseFont } } of fonts.slice(this.#fontsChecked)) {
      if (baseFont) throw this.#createFontError(baseFont);
    }
    this.#fontsChecked = fonts.length;
    this.#contents.update(canvas.content());
    if (this.#claims.archive && hasCmyk) throw createCmykError();
  }

  /** Returns the metadata sanitized for XMP, additional catalog entries, and the file ID. */
  finish(inputInfo: Info): { info: Info; catalog: PdfDictionary; id?: Uint8Array } {
    if (!this.#strictBy) return { info: inputInfo, catalog: this.#attachments };
    const info = Object.fromEntries(
      Object.entries(inputInfo).map((
        [key, value],
      ) => [key, typeof value === "string" ? sanitizeXml(value).trim() || undefined : value]),
    ) as Info;
    const xmp = new TextEncoder().encode(createXmp(info, this.#claims));
    const catalog = {
      ...this.#attachments,
      ...this.structure?.finish(),
      Metadata: this.#writer.stream({ Type: name("Metadata"), Subtype: name("XML") }, xmp),
      OutputIntents: this.#claims.archive ? [this.#createOutputIntent()] : undefined,
    };
    if (this.#claims.archive && writerStates.get(this.#writer)!.offsets.length > MAX_OBJECTS) {
      throw new RangeError(
        `Cannot write more than ${MAX_OBJECTS} objects with \`archive\`: split the file`,
      );
    }
    return { info, catalog, id: this.#contents.update(xmp).digest().subarray(0, 16) };
  }

  #createOutputIntent(): PdfDictionary {
    return {
      Type: name("OutputIntent"),
      S: name("GTS_PDFA1"),
      OutputConditionIdentifier: SRGB_NAME,
      Info: SRGB_NAME,
      DestOutputProfile: this.#writer.stream({ N: 3 }, createSrgbProfile()),
    };
  }
}

function validateStringLength(text: string): void {
  if (text.length <= MAX_STRING_BYTES && /^[ -~]*$/.test(text)) return;
  throw new RangeError(
    `Cannot write ${formatValue(text)} with \`archive\`: a string must have at most ` +
      `${MAX_STRING_BYTES} bytes`,
  );
}
