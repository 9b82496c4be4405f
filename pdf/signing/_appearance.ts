// Draws the appearance of a visible signature.
import { getErrorMessage } from "../../_internal/format_value.ts";
import { validateInteger } from "../../_internal/validation.ts";
import { validateCoordinate, validatePositiveLength } from "../_arguments.ts";
import { invertMatrix } from "../_matrix.ts";
import type { Drawing, Drawings } from "../edit/_drawings.ts";
import type { DocumentState } from "../edit/_opened_page.ts";
import { getRegularFont } from "../fonts/_family.ts";
import { type FontChoice, type FontFamily, MissingGlyphError } from "../fonts/font.ts";
import { systemFonts } from "../fonts/system/system_fonts.ts";
import {
  createRotationMatrix,
  getViewport,
  type PageNode,
  readRectangle,
  type Rectangle,
  transformRectangle,
} from "../read/_page_tree.ts";
import type { SignatureBox } from "../signatures.ts";
import { createDict, type Dict, type Ref } from "../syntax/objects/_objects.ts";

const ACTION = "sign PDF";

type Font = FontChoice | FontFamily;
type Size = Pick<SignatureBox, "width" | "height">;

const MAX_FONT_SIZE = 11;
const MIN_FONT_SIZE = 1;
const LEADING = 1.25;
/** How far a box may reach past the page, for sizes that were rounded. */
const PAGE_EDGE_TOLERANCE = 1;
/** In points. A smaller widget is meant to be invisible. */
const MIN_WIDGET_SIDE = 5;

export interface Statement {
  readonly signer: string;
  readonly date: Date;
  readonly reason: string;
  readonly location: string;
}

export interface DrawnBox {
  readonly pageNode: PageNode;
  readonly rect: Rectangle;
  readonly form: Ref;
}

function formatStatement({ signer, date, reason, location }: Statement): string {
  const when = `${date.toISOString().slice(0, 16).replace("T", " ")} UTC`;
  return [`Signed by ${signer}`, [location, when].filter(Boolean).join(", "), reason]
    .filter(Boolean).join("\n").replace(/[^\P{Cc}\n]/gu, " ");
}

/** Only gray is used, which PDF/A allows with any output intent. */
function draw(drawings: Drawings, box: Size, text: string, input: Font): Drawing {
  const font = getRegularFont(input);
  const { width, height } = box;
  const padding = Math.min(6, width / 10, height / 10);
  const area = { x: padding, y: padding, width: width - 2 * padding, height: height - 2 * padding };
  for (let size = MAX_FONT_SIZE; size >= MIN_FONT_SIZE; size *= 0.94) {
    const drawing = drawings.start(width, height, 1);
    const { fits } = drawing.copyPage.textBox(text, { ...area, font, size, lineHeight: LEADING });
    if (!fits) continue;
    const frame = { x: 0.25, y: 0.25, width: width - 0.5, height: height - 0.5 };
    drawing.copyPage.rect({ ...frame, stroke: { gray: 0 }, lineWidth: 0.5 });
    return drawing;
  }
  throw new RangeError(
    `Cannot fit the signer, date and reason in a box of ${width} by ${height} points: enlarge it`,
  );
}

async function loadSystemFont(text: string, reason: string): Promise<Font> {
  try {
    return await systemFonts(text);
  } catch (cause) {
    const message = `Cannot draw the signature's box: ${reason}, and the system's fonts cannot ` +
      `be read (${getErrorMessage(cause)}); pass \`font\``;
    throw Object.assign(new TypeError(message, { cause }), { option: "font" });
  }
}

/** Returns the appearance of a signature of `size`, rotated by `degrees`. */
async function drawAppearance(
  { drawings, guarantees }: DocumentState,
  size: Size,
  degrees: number,
  statement: Statement,
  font: Font | undefined,
): Promise<Ref> {
  const text = formatStatement(statement);
  const [claim] = guarantees.claims;
  const defaultFont = claim && !font
    ? await loadSystemFont(text, `a ${claim.standard} file must embed its fonts`)
    : "Helvetica";
  let drawing: Drawing;
  try {
    drawing = draw(drawings, size, text, font ?? defaultFont);
  } catch (error) {
    if (!(error instanceof MissingGlyphError) || font || claim) throw error;
    drawing = draw(
      drawings,
      size,
      text,
      await loadSystemFont(text, `Helvetica lacks ${error.character}`),
    );
  }
  return drawings.commit(drawing, createRotationMatrix(degrees));
}

export async function drawBox(
  parts: DocumentState,
  box: SignatureBox,
  statement: Statement,
  font: Font | undefined,
): Promise<DrawnBox> {
  const { store, pageNodes } = parts;
  const pageNode =
    pageNodes[validateInteger(ACTION, "box.page", box.page, 1, pageNodes.length) - 1]!;
  const x = validateCoordinate(ACTION, "box.x", box.x);
  const y = validateCoordinate(ACTION, "box.y", box.y);
  const right = x + validatePositiveLength(ACTION, "box.width", box.width);
  const bottom = y + validatePositiveLength(ACTION, "box.height", box.height);
  const view = getViewport(store, pageNode);
  if (Math.min(x, y, view.width - right, view.height - bottom) < -PAGE_EDGE_TOLERANCE) {
    throw new RangeError(
      `Cannot put the signature's box from ${x}, ${y} to ${right}, ${bottom}: page ${box.page} ` +
        `is ${view.width} by ${view.height} points`,
    );
  }
  const form = await drawAppearance(parts, box, view.rotation, statement, font);
  return {
    pageNode,
    form,
    rect: transformRectangle([x, y, right, bottom], invertMatrix(view.matrix)!),
  };
}

/** Sets the appearance of an existing widget, upright on its page, unless it has no area. */
export async function drawWidget(
  parts: DocumentState,
  widget: Dict,
  statement: Statement,
  font: Font | undefined,
): Promise<void> {
  const { store, pageNodes } = parts;
  const pageNode = pageNodes.find(({ dict }) =>
    store.array(dict.get("Annots")).some((annotation) => store.dict(annotation) === widget)
  );
  const rect = readRectangle(store, widget.get("Rect"));
  if (!pageNode || !rect) return;
  const view = getViewport(store, pageNode);
  const [left, top, right, bottom] = transformRectangle(rect, view.matrix);
  const size = { width: right - left, height: bottom - top };
  if (Math.min(size.width, size.height) < MIN_WIDGET_SIDE) return;
  widget.set(
    "AP",
    createDict({ N: await drawAppearance(parts, size, view.rotation, statement, font) }),
  );
}
