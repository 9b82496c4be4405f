import { invertMatrix, type Matrix, transformPoint } from "../../_matrix.ts";
import { type Gradient, isOpaque, writeShading } from "../../images/_gradient.ts";
import { readPng } from "../../images/_png.ts";
import { writeImage } from "../../images/_image_xobject.ts";
import {
  formatNumber,
  name,
  type PdfDictionary,
  type PdfRef,
} from "../../syntax/objects/values.ts";
import type { PdfWriter } from "../../syntax/writer/writer.ts";
import { type Bounds, type Outline, toCubic } from "../_outline.ts";
import type { Layer } from "./_layers.ts";

const MAX_PIXELS = 4096 * 4096;

const round = (value: number, per = 10): number => Math.round(value * per) / per;
const concat = (matrix: Matrix): string => `${matrix.map(formatNumber).join(" ")} cm\n`;

function formatPath(outline: Outline): string {
  return outline.map((contour) =>
    contour.map((segment, i) => {
      const points = i === 0 ? segment : toCubic(contour[i - 1]!, segment);
      const operator = i === 0 ? "m" : points.length === 2 ? "l" : "c";
      return `${points.map((value) => round(value)).join(" ")} ${operator} `;
    }).join("") + "h\n"
  ).join("");
}

/** Operators, and the resources that they name. */
interface Content {
  readonly text: string;
  readonly uses: readonly { kind: string; name: string; ref: PdfRef }[];
}

const EMPTY_CONTENT: Content = { text: "", uses: [] };

function join(...parts: (Content | string)[]): Content {
  return {
    text: parts.map((part) => typeof part === "string" ? part : part.text).join(""),
    uses: parts.flatMap((part) => typeof part === "string" ? [] : part.uses),
  };
}

export function collectResources(contents: readonly Content[]): PdfDictionary {
  const resources: Record<string, Record<string, PdfRef>> = {};
  for (const { kind, name, ref } of contents.flatMap(({ uses }) => uses)) {
    (resources[kind] ??= {})[name] = ref;
  }
  return resources;
}

function call(kind: string, ref: PdfRef, operator: string): Content {
  return { text: `/R${ref.id} ${operator}\n`, uses: [{ kind, name: `R${ref.id}`, ref }] };
}

/** Turns the layers of one glyph into PDF's operators, and writes the objects that they need. */
export class LayerDrawing {
  readonly #writer: PdfWriter;
  readonly #bounds: Bounds;
  /** The bounds as a path. */
  readonly #box: string;

  constructor(writer: PdfWriter, bounds: Bounds) {
    this.#writer = writer;
    this.#bounds = bounds;
    const [left, bottom, right, top] = this.#bounds;
    this.#box = `${left} ${bottom} ${right - left} ${top - bottom} re `;
  }

  draw(layers: readonly Layer[]): Content {
    return layers.reduce(
      (below, layer) =>
        layer.kind === "group"
          ? this.#composite(below, this.draw(layer.layers), layer.mode)
          : join(below, "q ", this.#layer(layer), "Q\n"),
      EMPTY_CONTENT,
    );
  }

  #layer(layer: Exclude<Layer, { kind: "group" }>): Content {
    if (layer.kind === "solid") return this.#fill(this.#box, layer);
    if (layer.kind === "gradient") return this.#gradient(layer.gradient, layer.matrix);
    if (layer.kind === "picture") {
      const image = writeImage(this.#writer, readPng(layer.png, MAX_PIXELS));
      return join(concat(layer.matrix), call("XObject", image, "Do"));
    }
    const { outline, layers } = layer;
    if (outline.length === 0) return EMPTY_CONTENT;
    // Readers smooth the edge of a fill better than that of a clip.
    return layers.length === 1 && layers[0]!.kind === "solid"
      ? this.#fill(formatPath(outline), layers[0]!)
      : join(formatPath(outline), "W n\n", this.draw(layers));
  }

  #fill(path: string, { color, foreground }: Extract<Layer, { kind: "solid" }>): Content {
    const [red, green, blue, alpha] = color.map((value) => round(value, 1000));
    const paint = foreground ? "" : `${red} ${green} ${blue} rg\n`;
    return join(alpha === 1 ? "" : this.#state({ ca: alpha }), paint, path, "f\n");
  }

  #gradient(gradient: Gradient, matrix: Matrix): Content {
    const inverse = invertMatrix(matrix);
    if (inverse === undefined) return EMPTY_CONTENT;
    const [left, bottom, right, top] = this.#bounds;
    const corners = [left, right].flatMap((x) =>
      [bottom, top].map((y) => transformPoint(inverse, x, y))
    );
    const shade = (channels: "color" | "alpha"): Content => {
      const shading = writeShading(this.#writer, gradient, corners, channels);
      return join("q ", concat(matrix), call("Shading", shading, "sh"), "Q\n");
    };
    if (isOpaque(gradient)) return shade("color");
    const mask = { S: name("Luminosity"), G: this.#form(shade("alpha"), "DeviceGray") };
    return join(this.#state({ SMask: mask }), this.#group(shade("color")));
  }

  /** Blend modes are native to PDF. The Porter-Duff operators are built from soft masks. */
  #composite(backdrop: Content, source: Content, mode: string): Content {
    const masked = (content: Content, SMask: PdfDictionary): Content =>
      join("q ", this.#state({ SMask }), this.#group(content), "Q\n");
    const inside = (content: Content, mask: Content): Content =>
      masked(content, { S: name("Alpha"), G: this.#form(mask) });
    // MuPDF ignores a mask's transfer function, so the mask is drawn in black on white.
    const outside = (content: Content, mask: Content): Content => {
      const flood = (gray: number): Content => join(`${gray} g ${this.#box}f\n`);
      const negative = join(flood(1), inside(flood(0), mask));
      return masked(content, { S: name("Luminosity"), G: this.#form(negative, "DeviceGray") });
    };
    const operators: Record<string, () => Content> = {
      clear: () => EMPTY_CONTENT,
      source: () => source,
      backdrop: () => backdrop,
      sourceOver: () => join(backdrop, source),
      backdropOver: () => join(source, backdrop),
      sourceIn: () => inside(source, backdrop),
      backdropIn: () => inside(backdrop, source),
      sourceOut: () => outside(source, backdrop),
      backdropOut: () => outside(backdrop, source),
      sourceAtop: () => join(backdrop, inside(source, backdrop)),
      backdropAtop: () => join(source, inside(backdrop, source)),
      xor: () => join(outside(source, backdrop), outside(backdrop, source)),
    };
    return operators[mode]?.() ??
      this.#group(join(backdrop, this.#state({ BM: name(mode) }), this.#group(source)));
  }

  #state(entries: PdfDictionary): Content {
    return call("ExtGState", this.#writer.object(entries), "gs");
  }

  #group(content: Content): Content {
    return call("XObject", this.#form(content), "Do");
  }

  #form(content: Content, space = "DeviceRGB"): PdfRef {
    return this.#writer.stream({
      Subtype: name("Form"),
      BBox: this.#bounds,
      Group: { S: name("Transparency"), I: true, CS: name(space) },
      Resources: collectResources([content]),
    }, content.text);
  }
}
