// Reads a widget's size, border, font and colors.
import type { Matrix } from "../../_matrix.ts";
import type { Color } from "../../color.ts";
import type { StandardFontName } from "../../fonts/font.ts";
import { createOperatorMap, OperatorReader } from "../../read/_content.ts";
import { getInherited } from "../../read/_fields.ts";
import { createRotationMatrix, normalizeRotation, readRectangle } from "../../read/_page_tree.ts";
import { findNearestBaseFont } from "../../read/fonts/_base_fonts.ts";
import type { Dict, Value } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";

const STYLE = createOperatorMap("Tf", "g", "rg", "k");
const MAX_SIDE = 1e6;

export interface WidgetStyle {
  /** Along the text direction, after rotation. */
  readonly width: number;
  readonly height: number;
  readonly matrix: Matrix;
  readonly background: Color | undefined;
  readonly border: Color | undefined;
  readonly borderWidth: number;
  readonly isUnderlined: boolean;
  readonly font: StandardFontName;
  /** 0 means automatic. */
  readonly size: number;
  readonly color: Color | undefined;
  readonly align: "left" | "center" | "right";
}

function readColor(store: Store, values: readonly Value[]): Color | undefined {
  const parts = values.map((value) => Math.min(1, Math.max(0, store.number(value) ?? 0)));
  const [a = 0, b = a, c = a, d = 0] = parts;
  if (parts.length === 4) return { cmyk: [a, b, c, d] };
  return parts.length % 2 === 0 ? undefined : { rgb: [a, b, c] };
}

/** Returns `undefined` for a widget without area. */
export function readWidgetStyle(store: Store, widget: Dict): WidgetStyle | undefined {
  const [left = 0, bottom = 0, right = 0, top = 0] = readRectangle(store, widget.get("Rect")) ?? [];
  const sides = [right - left, top - bottom];
  if (!sides.every((side) => side > 0.01 && side < MAX_SIDE)) return undefined;
  const form = store.catalog.get("AcroForm");
  const setting = (key: string): Value | undefined =>
    getInherited(store, widget, key) ?? store.getPath(form, key);
  let font = "Helv";
  let size = 0;
  let color = undefined as Color | undefined;
  const operations = new OperatorReader(
    store.bytes(setting("DA")) ?? new Uint8Array(),
    store.limits.maxDepth,
    STYLE,
  );
  for (let operator; (operator = operations.next());) {
    if (operator === "Tf") {
      font = String(operations.operand(2));
      size = operations.number(1);
    } else color = readColor(store, operations.operands.slice(0, operations.count));
  }
  const nearest = findNearestBaseFont(
    store.name(store.getPath(form, "DR", "Font", font, "BaseFont")) ?? font,
  );
  const degrees = normalizeRotation(store.number(store.getPath(widget, "MK", "R")));
  const [width, height] = degrees % 180 === 0 ? sides : sides.reverse();
  const borderWidth = store.number(store.getPath(widget, "BS", "W")) ??
    store.number(store.array(widget.get("Border"))[2]) ?? 1;
  return {
    width: width!,
    height: height!,
    matrix: createRotationMatrix(degrees),
    background: readColor(store, store.array(store.getPath(widget, "MK", "BG"))),
    border: borderWidth > 0
      ? readColor(store, store.array(store.getPath(widget, "MK", "BC")))
      : undefined,
    borderWidth: Math.max(0, Math.min(borderWidth, width! / 4, height! / 4)),
    isUnderlined: store.name(store.getPath(widget, "BS", "S")) === "U",
    font: /^(Symbol|Zapf)/.test(nearest) ? "Helvetica" : nearest,
    size: Math.min(Math.abs(size), 1000),
    color,
    align: (["left", "center", "right"] as const)[store.number(setting("Q")) ?? 0] ?? "left",
  };
}
