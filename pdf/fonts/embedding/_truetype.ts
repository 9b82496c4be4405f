// Writes TrueType subsets whose advance widths equal those in the PDF, as PDF/A requires.
import { concatBytes } from "../../../_internal/bytes.ts";
import { createDataView } from "../../images/_image_xobject.ts";
import { BLANK, type Glyph } from "../_face.ts";
import { computeBounds, type Outline, type Segment } from "../_outline.ts";
import { alignToWord, buildSfnt, readAdvance, type Tables } from "../file/_sfnt.ts";

const HINTING = ["cvt ", "fpgm", "prep"];
// Flags of a composite glyph's parts, and of a simple glyph's points.
const WORDS = 1;
const SCALE = 8;
const MORE = 32;
const TWO_SCALES = 64;
const MATRIX = 128;
const USE_MY_METRICS = 512;
const ON_CURVE = 1;
const OVERLAP = 64;
/** Fine enough that rounding does not show, and coarse enough for a glyph of 16 em. */
const DRAWN_UNITS = 2000;
/** The maximum error of a quadratic approximation of a cubic curve, in `DRAWN_UNITS`. */
const TOLERANCE = 0.75;

interface Entry {
  readonly data: Uint8Array;
  readonly advance: number;
  readonly bearing: number;
}

const EMPTY: Entry = { data: new Uint8Array(), advance: 0, bearing: 0 };

function encodeWords(values: readonly number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(values.length * 2));
  values.forEach((value, i) => view.setUint16(i * 2, value));
  return new Uint8Array(view.buffer);
}

function patchTable(table: Uint8Array, fields: Record<number, number>): Uint8Array {
  const copy = table.slice();
  for (const [offset, value] of Object.entries(fields)) {
    createDataView(copy).setUint16(+offset, value);
  }
  return copy;
}

function getAdvance({ width }: Glyph, unitsPerEm: number): number {
  return Math.min(0xffff, Math.max(0, Math.round(width * unitsPerEm / 1000)));
}

/** `tables` gives `head`, `hhea` and `maxp`, and any that go in as they are. */
function assemble(entries: readonly Entry[], tables: Tables): Uint8Array {
  const offsets = [0];
  for (const { data } of entries) offsets.push(offsets.at(-1)! + alignToWord(data.length));
  // Some readers reject a font with an empty `glyf` table.
  const glyf = new Uint8Array(offsets.at(-1)! || 4);
  entries.forEach(({ data }, i) => glyf.set(data, offsets[i]));
  return buildSfnt(
    new Map([
      ...tables,
      ["head", patchTable(tables.get("head")!, { 50: 1 })],
      ["hhea", patchTable(tables.get("hhea")!, { 34: entries.length })],
      ["maxp", patchTable(tables.get("maxp")!, { 4: entries.length })],
      ["hmtx", encodeWords(entries.flatMap(({ advance, bearing }) => [advance, bearing]))],
      ["loca", encodeWords(offsets.flatMap((offset) => [offset >>> 16, offset]))],
      ["glyf", glyf],
    ]),
  );
}

function readGlyphEntry(tables: Tables, id: number): Entry {
  const [head, hhea, hmtx, loca] = ["head", "hhea", "hmtx", "loca"]
    .map((tag) => createDataView(tables.get(tag)!)) as [DataView, DataView, DataView, DataView];
  const [start = 0, end = 0] = [id, id + 1].map((index) =>
    head.getUint16(50) ? loca.getUint32(index * 4) : loca.getUint16(index * 2) * 2
  );
  const data = tables.get("glyf")!.slice(start, end);
  if (start > end || (end > start && data.length < 10)) {
    throw new Error(`glyph ${id} is out of its table's bounds`);
  }
  const full = hhea.getUint16(34);
  const bearingAt = id < full ? id * 4 + 2 : full * 2 + id * 2;
  const bearing = bearingAt < hmtx.byteLength ? hmtx.getInt16(bearingAt) : 0;
  return { data, advance: readAdvance(tables, id), bearing };
}

/** These glyphs of a font with their hints, in this order, after an empty one. */
export function subsetTrueType(tables: Tables, glyphs: readonly Glyph[]): Uint8Array {
  const unitsPerEm = createDataView(tables.get("head")!).getUint16(18);
  const entries = [
    EMPTY,
    ...glyphs.map((glyph) => ({
      ...glyph.id === BLANK ? EMPTY : readGlyphEntry(tables, glyph.id),
      advance: getAdvance(glyph, unitsPerEm),
    })),
  ];
  const parts = new Map<number, number>();
  // The components of composite glyphs are appended during the iteration.
  for (const { data } of entries) {
    const view = createDataView(data);
    if (data.length === 0 || view.getInt16(0) >= 0) continue;
    for (let offset = 10, flags = MORE; flags & MORE;) {
      flags = view.getUint16(offset);
      const id = view.getUint16(offset + 2);
      if (!parts.has(id)) parts.set(id, entries.push(readGlyphEntry(tables, id)) - 1);
      view.setUint16(offset, flags & ~USE_MY_METRICS);
      view.setUint16(offset + 2, parts.get(id)!);
      offset += (flags & WORDS ? 8 : 6) +
        (flags & SCALE ? 2 : flags & TWO_SCALES ? 4 : flags & MATRIX ? 8 : 0);
    }
  }
  if (entries.length > 0xffff) throw new Error("its composite glyphs have too many components");
  const kept = ["head", "hhea", "maxp", ...HINTING];
  return assemble(entries, new Map([...tables].filter(([tag]) => kept.includes(tag))));
}

/** Builds a static font from the outlines of a variable font, which PDF does not support. */
export function buildTrueType(
  tables: Tables,
  glyphs: readonly Glyph[],
  outlineOf: (id: number) => Outline,
): Uint8Array {
  const scale = DRAWN_UNITS / createDataView(tables.get("head")!).getUint16(18);
  const shapes = glyphs.map(({ id }) =>
    (id === BLANK ? [] : outlineOf(id)).map((contour) => toPoints(contour, scale))
  );
  const entries = shapes.map((shape, i) => ({
    ...encodeSimpleGlyph(shape),
    advance: getAdvance(glyphs[i]!, DRAWN_UNITS),
  }));
  const findMax = (count: (shape: Point[][]) => number): number =>
    shapes.reduce((max, shape) => Math.max(max, count(shape)), 0);
  const [left, bottom, right, top] = computeBounds(shapes.flat(2).flatMap(({ x, y }) => [x, y]));
  const head = { 18: DRAWN_UNITS, 36: left, 38: bottom, 40: right, 42: top };
  const limits = [
    findMax((shape) => shape.flat().length),
    findMax((shape) => shape.length),
    0,
    0,
    1,
  ];
  return assemble(
    [EMPTY, ...entries],
    new Map([
      ["head", patchTable(tables.get("head")!, head)],
      ["hhea", patchTable(tables.get("hhea")!, { 4: top, 6: bottom })],
      ["maxp", encodeWords([1, 0, 0, ...limits, ...new Array(8).fill(0)])],
    ]),
  );
}

interface Point {
  readonly x: number;
  readonly y: number;
  readonly flags: number;
}

function toPoints(contour: readonly Segment[], scale: number): Point[] {
  const points: Point[] = [];
  const add = ([x, y]: readonly number[], flags: number): void =>
    void points.push({ x: Math.round(x!), y: Math.round(y!), flags });
  let from: Segment = [];
  for (const segment of contour.map((segment) => segment.map((value) => value * scale))) {
    if (segment.length === 4) add(segment, 0);
    if (segment.length === 6) {
      approximateCubic([...from, ...segment]).forEach((point) => add(point, 0));
    }
    from = segment.slice(-2);
    add(from, ON_CURVE);
  }
  const first = points[0]!;
  const last = points.at(-1)!;
  return points.length > 1 && first.x === last.x && first.y === last.y
    ? points.slice(0, -1)
    : points;
}

/** The control points of a quadratic spline that follows a cubic curve. */
function approximateCubic(cubic: readonly number[]): number[][] {
  const polynomials = [0, 1].map((axis) => {
    const [p0 = 0, p1 = 0, p2 = 0, p3 = 0] = [0, 2, 4, 6].map((i) => cubic[i + axis]);
    return [p0, 3 * (p1 - p0), 3 * (p0 - 2 * p1 + p2), p3 - p0 + 3 * (p1 - p2)] as const;
  });
  // The error is the cubic term over 12√3, and falls with the cube of the number of pieces.
  const error = Math.hypot(...polynomials.map((terms) => terms[3])) / (12 * Math.sqrt(3));
  const count = Math.max(2, Math.ceil(Math.cbrt(2 * error / TOLERANCE)));
  return Array.from({ length: count }, (_, i) =>
    polynomials.map(([a, b, c, d]) => {
      const at = (t: number): number => a + t * (b + t * (c + t * d));
      const slope = (t: number): number => (b + t * (2 * c + t * 3 * d)) / count / 2;
      const start = i / count;
      const end = (i + 1) / count;
      // Each end keeps its tangent, and the pieces between slide from one rule to the other.
      const ratio = i / (count - 1);
      return (at(start) + slope(start)) * (1 - ratio) + (at(end) - slope(end)) * ratio;
    }));
}

function encodeSimpleGlyph(contours: readonly Point[][]): Omit<Entry, "advance"> {
  const points = contours.flat();
  if (points.length === 0) return EMPTY;
  const bounds = computeBounds(points.flatMap(({ x, y }) => [x, y]));
  let count = 0;
  const data = concatBytes([
    encodeWords([
      contours.length,
      ...bounds,
      ...contours.map(({ length }) => (count += length) - 1),
      0,
    ]),
    Uint8Array.from(points, ({ flags }, i) => i === 0 ? flags | OVERLAP : flags),
    encodeWords(points.map(({ x }, i) => x - (points[i - 1]?.x ?? 0))),
    encodeWords(points.map(({ y }, i) => y - (points[i - 1]?.y ?? 0))),
  ]);
  return { data, bearing: bounds[0] };
}
