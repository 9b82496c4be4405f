// Reads a font's name, metrics and coverage without fontkit, which takes 50 ms to load.
import { createDataView } from "../../images/_image_xobject.ts";
import { lookUpGlyph } from "./_cmap.ts";
import type { FontMetrics } from "./_fontkit.ts";
import type { Tables } from "./_sfnt.ts";

const POSTSCRIPT_NAME = 6;
/** Emoji end here. */
const LAST_POINT = 0x1ffff;

/** The name with one of these `ids`, in English if it can be. Later ids are better. */
export function readName(table: Uint8Array, ids: readonly number[]): string {
  const view = createDataView(table);
  let best = 0;
  let name = "";
  for (let offset = 6; offset < 6 + view.getUint16(2) * 12; offset += 12) {
    const rank = ids.indexOf(view.getUint16(offset + 6));
    const english = [0, 0x409].includes(view.getUint16(offset + 4));
    const score = 1 + Number(english) * ids.length + rank;
    if (rank < 0 || score <= best) continue;
    const step = view.getUint16(offset) === 1 ? 1 : 2;
    const start = view.getUint16(4) + view.getUint16(offset + 10);
    const bytes = table.subarray(start, start + Math.min(view.getUint16(offset + 8), 256));
    best = score;
    name = "";
    for (let i = step - 1; i < bytes.length; i += step) name += String.fromCharCode(bytes[i]!);
  }
  return name;
}

/** It throws, or gives `undefined`, for a font that is damaged or unusual. */
export function readFontMetrics(tables: Tables): FontMetrics | undefined {
  const [head, hhea, metrics, cmap] = ["head", "hhea", "OS/2", "cmap"]
    .map((tag) => createDataView(tables.get(tag)!)) as [DataView, DataView, DataView, DataView];
  const postscriptName = readName(tables.get("name")!, [POSTSCRIPT_NAME]);
  if (postscriptName === "" || lookUpGlyph(cmap, 0x20) === undefined) return undefined;
  const has = (point: number): boolean => {
    try {
      return lookUpGlyph(cmap, point) !== 0;
    } catch {
      return false;
    }
  };
  const style = head.getUint16(44);
  return {
    postscriptName,
    fullName: null,
    unitsPerEm: head.getUint16(18),
    ascent: hhea.getInt16(4),
    descent: hhea.getInt16(6),
    capHeight: metrics.getUint16(0) >= 2 ? metrics.getInt16(88) : undefined,
    bbox: {
      minX: head.getInt16(36),
      minY: head.getInt16(38),
      maxX: head.getInt16(40),
      maxY: head.getInt16(42),
    },
    head: { macStyle: { bold: Boolean(style & 1), italic: Boolean(style & 2) } },
    "OS/2": { usWeightClass: metrics.getUint16(4) },
    characterSet: {
      *[Symbol.iterator](): Generator<number> {
        for (let point = 0; point <= LAST_POINT; point++) if (has(point)) yield point;
      },
    },
    hasGlyphForCodePoint: has,
  };
}
