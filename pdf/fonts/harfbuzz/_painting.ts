// Records what HarfBuzz paints for a glyph of COLR, as layers.
import { type Matrix, multiplyMatrices, transformPoint } from "../../_matrix.ts";
import { type ColorStop, EXTENSIONS, type Gradient, type Rgba } from "../../images/_gradient.ts";
import type { Outline } from "../_outline.ts";
import { COMPOSITE_MODES, type Layer } from "../color/_layers.ts";
import type { HarfBuzzFont } from "./_font.ts";
import type { HarfBuzz } from "./_instance.ts";

const STOP_SIZE = 12;
const OPAQUE_BLACK = 0xff;

function rgba(bgra: number): Rgba {
  const part = (shift: number): number => (bgra >>> shift & 0xff) / 255;
  return [part(8), part(16), part(24), part(0)];
}

class Recording {
  readonly matrices: Matrix[];
  /** The layers of the glyph, and of each clip and group that is open. */
  readonly open: Layer[][] = [[]];

  constructor(readonly font: HarfBuzzFont, matrix: Matrix) {
    this.matrices = [matrix];
  }

  get matrix(): Matrix {
    return this.matrices.at(-1)!;
  }

  add(layer: Layer): void {
    this.open.at(-1)!.push(layer);
  }

  clip(outline: Outline): void {
    const moved = (points: readonly number[]): number[] =>
      points.flatMap((x, i) => i % 2 === 0 ? transformPoint(this.matrix, x, points[i + 1]!) : []);
    const layers: Layer[] = [];
    this.add({ kind: "clip", outline: outline.map((contour) => contour.map(moved)), layers });
    this.open.push(layers);
  }

  gradient(line: number, shape: Gradient["shape"]): void {
    const { harfBuzz } = this.font;
    const count = harfBuzz.api.hb_color_line_get_color_stops(line, 0, 0, 0);
    const offset = harfBuzz.scratch(4 + count * STOP_SIZE);
    harfBuzz.view.setUint32(offset, count, true);
    harfBuzz.api.hb_color_line_get_color_stops(line, 0, offset, offset + 4);
    const stops = Array.from({ length: count }, (_, i): ColorStop => ({
      offset: harfBuzz.view.getFloat32(offset + 4 + i * STOP_SIZE, true),
      color: rgba(harfBuzz.view.getUint32(offset + 12 + i * STOP_SIZE, true)),
    })).sort((a, b) => a.offset - b.offset);
    const extension = EXTENSIONS[harfBuzz.api.hb_color_line_get_extend(line)] ?? "pad";
    if (count === 0) return;
    this.add({ kind: "gradient", matrix: this.matrix, gradient: { shape, stops, extension } });
  }
}

let recording: Recording;

/** Each callback's signature and body, without the first two and the last of its parameters. */
const CALLBACKS: Record<string, [string, (...args: number[]) => void]> = {
  push_transform: [
    "vffffff",
    (...matrix) =>
      void recording.matrices.push(multiplyMatrices(matrix as unknown as Matrix, recording.matrix)),
  ],
  pop_transform: ["v", () => void recording.matrices.pop()],
  push_clip_glyph: ["vii", (id) => recording.clip(recording.font.outline(id))],
  push_clip_rectangle: [
    "vffff",
    (left, bottom, right, top) =>
      recording.clip([[[left, bottom], [right, bottom], [right, top], [left, top]]]),
  ],
  pop_clip: ["v", () => void recording.open.pop()],
  color: [
    "vii",
    (foreground, bgra) =>
      recording.add({ kind: "solid", color: rgba(bgra), foreground: !!foreground }),
  ],
  linear_gradient: ["viffffff", (line, x0, y0, x1, y1, x2, y2) => {
    // The third point rotates the lines of equal color. In PDF they are perpendicular to the axis.
    const nx = y2 - y0;
    const ny = x0 - x2;
    const k = ((x1 - x0) * nx + (y1 - y0) * ny) / (nx * nx + ny * ny);
    const to = Number.isFinite(k) ? [x0 + nx * k, y0 + ny * k] : [x1, y1];
    recording.gradient(line, { kind: "linear", from: [x0, y0], to });
  }],
  radial_gradient: [
    "viffffff",
    (line, ...ends) =>
      recording.gradient(line, { kind: "radial", from: ends.slice(0, 3), to: ends.slice(3) }),
  ],
  sweep_gradient: [
    "viffff",
    (line, x, y, start, end) => recording.gradient(line, { kind: "sweep", x, y, start, end }),
  ],
  push_group: ["v", () => void recording.open.push([])],
  pop_group: ["vi", (mode) => {
    const layers = recording.open.pop()!;
    recording.add({ kind: "group", mode: COMPOSITE_MODES[mode] ?? "sourceOver", layers });
  }],
};

const paintFuncs = new WeakMap<HarfBuzz, number>();

function getPaintFuncs(harfBuzz: HarfBuzz): number {
  let funcs = paintFuncs.get(harfBuzz);
  if (funcs !== undefined) return funcs;
  funcs = harfBuzz.api.hb_paint_funcs_create();
  paintFuncs.set(harfBuzz, funcs);
  for (const [name, [signature, body]] of Object.entries(CALLBACKS)) {
    const full = `${signature[0]}ii${signature.slice(1)}i`;
    const pointer = harfBuzz.callback(full, (...args) => body(...args.slice(2, -1)));
    harfBuzz.api[`hb_paint_funcs_set_${name}_func`]!(funcs, pointer, 0, 0);
  }
  return funcs;
}

/** A glyph's layers, from the bottom up. One without colors is its outline in the text's color. */
export function recordLayers(font: HarfBuzzFont, id: number, scale: number): Layer[] {
  const { harfBuzz } = font;
  recording = new Recording(font, [scale, 0, 0, scale, 0, 0]);
  harfBuzz.api.hb_font_paint_glyph(font.pointer, id, getPaintFuncs(harfBuzz), 0, 0, OPAQUE_BLACK);
  return recording.open[0]!;
}
