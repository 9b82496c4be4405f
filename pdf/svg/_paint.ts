// Fills and strokes: colors, gradients and patterns.
import { IDENTITY, invertMatrix, type Matrix, multiplyMatrices } from "../_matrix.ts";
import type { Bounds } from "../fonts/_outline.ts";
import {
  type ColorStop,
  EXTENSIONS,
  type Gradient,
  isOpaque,
  type Rgba,
  writeShading,
} from "../images/_gradient.ts";
import type { Element } from "./_document.ts";
import {
  combineDrawings,
  type Drawing,
  EMPTY_DRAWING,
  formatOperands,
  getCorners,
  mapUnitSquare,
  type Resource,
  transformDrawing,
  withGraphicsState,
} from "./_drawing.ts";
import {
  type Axis,
  type Context,
  createDefinitionContext,
  getPercentageBase,
  resolveLength,
} from "./_scene.ts";
import type { Style } from "./_style.ts";
import {
  clampMagnitude,
  createTranslation,
  fitViewBox,
  parseLength,
  parseLengths,
  parseRatio,
  parseTransform,
  parseViewBox,
} from "./_values.ts";

export type Role = "fill" | "stroke";

const BLACK: Rgba = [0, 0, 0, 1];

/** A color, or the element that defines a gradient or a pattern. */
function resolvePaint(role: Role, context: Context): Rgba | Element | undefined {
  if (context.isClipPath) return role === "fill" ? BLACK : undefined;
  const { resolveColor } = context.scene.parts;
  let { style } = context;
  let text = style.values[role];
  if (text?.startsWith("context-")) {
    if (!context.host) return undefined;
    style = context.host;
    role = text === "context-fill" ? "fill" : "stroke";
    text = style.values[role];
  }
  if (text === "none") return undefined;
  if (!text?.startsWith("url(")) {
    return resolveColor(text, style) ?? (role === "fill" ? BLACK : undefined);
  }
  const server = context.scene.find(text);
  return server && /Gradient$|^pattern$/.test(server.name)
    ? server
    : resolveColor(text.slice(text.indexOf(")") + 1).trim(), style);
}

export interface Stroke {
  readonly width: number;
  /** The maximum distance of the stroke from the path. */
  readonly reach: number;
  readonly operators: string;
}

/** `dashScale` returns the factor from `pathLength`, and `scale` applies to all lengths. */
export function resolveStroke(
  context: Context,
  scale = 1,
  dashScale = () => 1,
): Stroke | undefined {
  const { values, em } = context.style;
  if (context.isClipPath || (values.stroke ?? "none") === "none") return undefined;
  const width = (resolveLength(values["stroke-width"], context, "diagonal") ?? 1) * scale;
  if (!(width > 0)) return undefined;
  const cap = Math.max(0, ["butt", "round", "square"].indexOf(values["stroke-linecap"]!));
  const join = Math.max(0, ["miter", "round", "bevel"].indexOf(values["stroke-linejoin"]!));
  const miter = Math.max(1, parseLength(values["stroke-miterlimit"], 0) ?? 4);
  let operators = `${formatOperands([width])}w ${cap} J ${join} j ${formatOperands([miter])}M `;
  const dashes = parseLengths(
    values["stroke-dasharray"],
    getPercentageBase(context, "diagonal"),
    em,
  );
  const period = 2 * dashes.reduce((sum, dash) => sum + dash, 0);
  if (period > 0 && dashes.every((dash) => dash >= 0)) {
    const offset = resolveLength(values["stroke-dashoffset"], context, "diagonal") ?? 0;
    const k = scale * dashScale();
    const phase = formatOperands([(offset % period + period) % period * k]);
    operators += `[${formatOperands(dashes.map((dash) => dash * k))}]${phase}d `;
  }
  return { width, reach: width / 2 * Math.max(Math.SQRT2, join === 0 ? miter : 0), operators };
}

/** Applies the style's fill or stroke paint to the operators of `marks`. */
export function applyPaint(role: Role, marks: Drawing, context: Context): Drawing {
  const paint = resolvePaint(role, context);
  const opacity = context.isClipPath ? 1 : parseRatio(context.style.values[`${role}-opacity`]);
  if (paint === undefined || opacity === 0) return EMPTY_DRAWING;
  const request = { role, marks, context, opacity };
  if (!("name" in paint)) return paintColor(paint, request);
  const { scene } = context;
  const line = scene.listTemplateChain(paint);
  const getAttribute = (key: string): string | undefined =>
    line.find(({ attributes }) => attributes[key] !== undefined)?.attributes[key];
  const source = line.find(({ children }) =>
    children.some(({ name }) => !/^(title|desc)$/.test(name))
  );
  if (source === undefined) return EMPTY_DRAWING;
  return paint.name === "pattern"
    ? scene.within(paint, () => paintPattern(source, getAttribute, request)) ?? EMPTY_DRAWING
    : paintGradient(paint.name === "linearGradient", source, getAttribute, request);
}

interface PaintRequest {
  readonly role: Role;
  readonly marks: Drawing;
  readonly context: Context;
  readonly opacity: number;
}

type Attributes = (key: string) => string | undefined;

function applyOpacity(drawing: Drawing, alpha: number, { scene }: Context): Drawing {
  if (alpha === 1) return drawing;
  const state = scene.alpha(alpha);
  return alpha === 0 ? EMPTY_DRAWING : withGraphicsState(`/${state.name} gs`, drawing, state);
}

function paintColor(color: Rgba, { role, marks, context, opacity }: PaintRequest): Drawing {
  const components = color.slice(0, 3).map((value) => Math.round(value * 1e4) / 1e4).join(" ");
  const colored = withGraphicsState(`${components} ${role === "fill" ? "rg" : "RG"}`, marks);
  return applyOpacity(colored, color[3] * opacity, context);
}

function selectPattern(pattern: Resource, role: Role, marks: Drawing): Drawing {
  const select = role === "fill" ? `cs/${pattern.name} scn` : `CS/${pattern.name} SCN`;
  return withGraphicsState(`/Pattern ${select}`, marks, pattern);
}

function readGradientStops({ children }: Element, { scene }: Context): ColorStop[] {
  let offset = 0;
  scene.consumeBudget(0, 100 * children.length);
  return children.filter(({ name }) => name === "stop").map((stop) => {
    const style = scene.parts.cascade.computeDocumentStyle(stop);
    const [red, green, blue, alpha] = scene.parts.resolveColor(style.values["stop-color"], style) ??
      BLACK;
    offset = Math.max(offset, parseRatio(stop.attributes.offset, 0));
    return { offset, color: [red, green, blue, alpha * parseRatio(style.values["stop-opacity"])] };
  });
}

function paintGradient(
  isLinear: boolean,
  source: Element,
  input: Attributes,
  request: PaintRequest,
): Drawing {
  const { role, marks, context, opacity } = request;
  const { scene } = context;
  const stops = readGradientStops(source, context);
  const inUserSpace = input("gradientUnits") === "userSpaceOnUse";
  const space = inUserSpace ? IDENTITY : mapUnitSquare(marks.box);
  const matrix = space && multiplyMatrices(parseTransform(input("gradientTransform")), space);
  const inverse = matrix && invertMatrix(matrix);
  if (stops.length === 0 || !matrix || !inverse) return EMPTY_DRAWING;
  const getCoordinate = (key: string, axis: Axis, defaultValue: string): number => {
    const percentageBase = inUserSpace ? getPercentageBase(context, axis) : 1;
    return parseLength(input(key), percentageBase, context.style.em) ??
      parseLength(defaultValue, percentageBase) ?? 0;
  };
  const [from, to] = isLinear
    ? [
      [getCoordinate("x1", "x", "0"), getCoordinate("y1", "y", "0")],
      [getCoordinate("x2", "x", "100%"), getCoordinate("y2", "y", "0")],
    ]
    : [
      [
        getCoordinate("fx", "x", input("cx") ?? "50%"),
        getCoordinate("fy", "y", input("cy") ?? "50%"),
        getCoordinate("fr", "diagonal", "0"),
      ],
      [
        getCoordinate("cx", "x", "50%"),
        getCoordinate("cy", "y", "50%"),
        getCoordinate("r", "diagonal", "50%"),
      ],
    ];
  if (stops.length === 1 || from.every((value, i) => value === to[i]) || to[2]! <= 0) {
    return paintColor(stops.at(-1)!.color, request);
  }
  const gradient: Gradient = {
    shape: { kind: isLinear ? "linear" : "radial", from, to },
    stops: [{ ...stops[0]!, offset: 0 }, ...stops, { ...stops.at(-1)!, offset: 1 }],
    extension: EXTENSIONS.find((method) => method === input("spreadMethod")) ?? "pad",
  };
  const paintBounds = marks.paintBounds!;
  const shade = (channels: "color" | "alpha"): Resource =>
    scene.resource("Pattern", ({ writer }) =>
      writer.object({
        PatternType: 2,
        Matrix: matrix.map(clampMagnitude),
        Shading: writeShading(writer, gradient, getCorners(paintBounds, inverse), channels),
      }));
  const colored = applyOpacity(selectPattern(shade("color"), role, marks), opacity, context);
  // A pattern's space is that of the enclosing form XObject, whatever the transform.
  if (isOpaque(gradient)) return scene.form(colored, false);
  return scene.applyMask(
    colored,
    selectPattern(shade("alpha"), "fill", fillBounds(paintBounds)),
    "Luminosity",
  );
}

function fillBounds(paintBounds: Bounds): Drawing {
  const [left, top, right, bottom] = paintBounds;
  return {
    operators: `${formatOperands([left, top, right - left, bottom - top])}re f\n`,
    uses: [],
    paintBounds,
  };
}

function paintPattern(source: Element, input: Attributes, request: PaintRequest): Drawing {
  const { role, marks, context, opacity } = request;
  const { scene } = context;
  const unit = mapUnitSquare(marks.box);
  const inUserSpace = input("patternUnits") === "userSpaceOnUse";
  if (!inUserSpace && !unit) return EMPTY_DRAWING;
  const side = (key: string, axis: "x" | "y"): number =>
    inUserSpace
      ? resolveLength(input(key), context, axis) ?? 0
      : (parseLength(input(key), 1) ?? 0) * unit![axis === "x" ? 0 : 3];
  const width = side("width", "x");
  const height = side("height", "y");
  if (!(width > 0 && height > 0)) return EMPTY_DRAWING;
  const [left, top] = inUserSpace ? [0, 0] : marks.box!;
  const patternMatrix = multiplyMatrices(
    createTranslation(left + side("x", "x"), top + side("y", "y")),
    parseTransform(input("patternTransform")),
  );
  const viewBox = parseViewBox(input("viewBox"));
  const inner: Matrix = viewBox
    ? fitViewBox(viewBox, { x: 0, y: 0, width, height }, input("preserveAspectRatio"))
    : input("patternContentUnits") === "objectBoundingBox" && unit
    ? [unit[0], 0, 0, unit[3], 0, 0]
    : IDENTITY;
  const tile = transformDrawing(
    combineDrawings(scene.children(source, createDefinitionContext(source, context))),
    inner,
  );
  if (tile.operators === "" || !invertMatrix(patternMatrix)) return EMPTY_DRAWING;
  const pattern = scene.resource("Pattern", (output) =>
    output.stream(tile, {
      PatternType: 1,
      PaintType: 1,
      TilingType: 1,
      BBox: [0, 0, clampMagnitude(width), clampMagnitude(height)],
      XStep: clampMagnitude(width),
      YStep: clampMagnitude(height),
      Matrix: patternMatrix.map(clampMagnitude),
    }));
  const tiled = selectPattern(pattern, role, marks);
  return opacity === 1 ? scene.form(tiled, false) : scene.layer(tiled, scene.alpha(opacity));
}

/** The layers of a shape or of text in the order that `paint-order` asks for. */
export function combineInPaintOrder(layers: Record<string, Drawing>, { values }: Style): Drawing {
  const order = new Set([
    ...values["paint-order"]?.split(/\s+/) ?? [],
    "fill",
    "stroke",
    "markers",
  ]);
  return combineDrawings(
    [...order].flatMap((key) => Object.hasOwn(layers, key) ? layers[key]! : []),
  );
}
