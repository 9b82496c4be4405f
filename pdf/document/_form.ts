// Writes new form fields, each as one dictionary that is also its widget annotation.
import { formatValue } from "../../_internal/format_value.ts";
import type { Canvas } from "../graphics/_canvas.ts";
import type { Tag } from "../graphics/_tags.ts";
import type { Box } from "../page.ts";
import { name, type PdfDictionary, PdfRef } from "../syntax/objects/values.ts";
import type { PdfWriter } from "../syntax/writer/writer.ts";

export const FIELD_TYPES = { text: "Tx", checkbox: "Btn", choice: "Ch", signature: "Sig" } as const;
export const FIELD_BORDER: { gray: number; width: number } = { gray: 0.5, width: 0.75 };
// Annotation and field flags (ISO 32000-1, 12.5.3 and 12.7.4).
const PRINTED = 4;
const MULTILINE = 1 << 12;
const COMBO = 1 << 17;

export interface FormField {
  readonly name: string;
  readonly type: keyof typeof FIELD_TYPES;
  readonly label: string;
  readonly value: string | boolean | undefined;
  readonly options: readonly string[] | undefined;
  readonly isMultiline: boolean;
  readonly isRightToLeft: boolean;
  readonly fontSize: number;
  /** In points from the top left of the page. */
  readonly box: Box;
  /** For a check box, the unchecked state. */
  readonly appearance: Canvas;
  readonly checkedAppearance: Canvas | undefined;
  readonly tagged: ReturnType<Tag["annotate"]> | undefined;
}

export class Form {
  readonly #fieldsByName = new Map<string, PdfRef>();

  constructor(readonly writer: PdfWriter, readonly writeAppearance: (canvas: Canvas) => PdfRef) {}

  writeField(field: FormField, pageHeight: number): PdfRef {
    const { type, value, tagged, box: { x, y, width, height } } = field;
    const key = field.name.normalize();
    if (this.#fieldsByName.has(key)) {
      throw new RangeError(
        `Cannot add the field ${formatValue(field.name)}: \`name\` must be unique, so a field ` +
          "also cannot be in a table's repeated header or footer",
      );
    }
    const state = type === "checkbox" ? name(value ? "Yes" : "Off") : undefined;
    const normal = this.writeAppearance(field.appearance);
    const checked = field.checkedAppearance && this.writeAppearance(field.checkedAppearance);
    const ref = this.writer.object({
      Type: name("Annot"),
      Subtype: name("Widget"),
      Rect: [x, pageHeight - y - height, x + width, pageHeight - y],
      F: PRINTED,
      StructParent: tagged?.key,
      FT: name(FIELD_TYPES[type]),
      Ff: type === "choice" ? COMBO : field.isMultiline ? MULTILINE : undefined,
      T: field.name,
      TU: field.label,
      V: state ?? (typeof value === "string" ? value.replaceAll("\n", "\r") : undefined),
      AS: state,
      Opt: field.options && [...field.options],
      Q: field.isRightToLeft ? 2 : undefined,
      DA: `/Helv ${field.fontSize} Tf 0 g`,
      MK: { BC: [FIELD_BORDER.gray] },
      BS: { W: FIELD_BORDER.width },
      AP: { N: checked ? { Yes: checked, Off: normal } : normal },
    }, tagged && new PdfRef(tagged.id));
    this.#fieldsByName.set(key, ref);
    return ref;
  }

  /** Returns the catalog's `AcroForm`. A file that must embed its fonts names no base font. */
  finish(embedsFonts: boolean): PdfDictionary | undefined {
    if (this.#fieldsByName.size === 0) return undefined;
    const Helv = {
      Type: name("Font"),
      Subtype: name("Type1"),
      BaseFont: name("Helvetica"),
      Encoding: name("WinAnsiEncoding"),
    };
    return {
      Fields: [...this.#fieldsByName.values()],
      DR: embedsFonts ? undefined : { Font: { Helv } },
    };
  }
}
