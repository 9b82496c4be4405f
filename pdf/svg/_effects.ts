// What applies to an element as a whole: its transform, clip, mask, opacity and blend mode.
import { IDENTITY, type Matrix, multiplyMatrices } from "../_matrix.ts";
import type { Bounds } from "../fonts/_outline.ts";
import { name } from "../syntax/objects/values.ts";
import type { Element } from "./_document.ts";
import {
  clipToRect,
  combineDrawings,
  type Drawing,
  EMPTY_DRAWING,
  mapUnitSquare,
  transformDrawing,
  withGraphicsState,
} from "./_drawing.ts";
import { getShape, SHAPES, transformShape } from "./_geometry.ts";
import { type Context, createDefinitionContext, resolveLength } from "./_scene.ts";
import { applyOrigin, parseLength, parseRatio, parseTransform } from "./_values.ts";

const BLEND_MODES = ("Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight " +
  "SoftLight Difference Exclusion Hue Saturation Color Luminosity").split(" ");
const SIDES: Readonly<Record<string, string>> = {
  left: "0",
  top: "0",
  center: "50%",
  right: "100%",
  bottom: "100%",
};

/** An element's transform, about its `transform-origin`. */
export function resolveTransform({ style, width, height }: Context, box?: Bounds): Matrix {
  const { transform, "transform-origin": origin, "transform-box": reference } = style.values;
  const matrix = parseTransform(transform);
  const [left, top, right, bottom] = reference === "fill-box" && box ? box : [0, 0, width, height];
  if (matrix === IDENTITY || (origin === undefined && reference === undefined)) return matrix;
  let [x = "0", y = "center"] = origin?.split(/\s+/) ?? ["0", "0"];
  if (/top|bottom/.test(x) || /left|right/.test(y)) [x, y] = [y, x];
  const offset = (text: string, percentageBase: number): number =>
    parseLength(SIDES[text]?.toString() ?? text, percentageBase, style.em) ?? 0;
  return applyOrigin(matrix, left + offset(x, right - left), top + offset(y, bottom - top));
}

/** Returns the clip operators if `clip` is a single shape. Any other clip needs a soft mask. */
function createClipPath(clip: Element, space: Matrix, context: Context): string | undefined {
  const { scene } = context;
  const [child, ...others] = clip.children.filter(({ name }) => !/^(title|desc)$/.test(name));
  if (child === undefined || others.length > 0) return undefined;
  let element: Element | undefined = child;
  for (let hops = 0; element && hops < 2; hops++) {
    context = { ...context, style: scene.parts.cascade.computeStyle(element, context.style) };
    const { values } = context.style;
    if (values["clip-path"] || values.display === "none" || values.visibility) return undefined;
    space = multiplyMatrices(resolveTransform(context), space);
    if (SHAPES.includes(element.name)) {
      const shape = getShape(element, context);
      const star = values["clip-rule"] === "evenodd" ? "*" : "";
      return shape && `${transformShape(shape, space).operators}W${star} n`;
    }
    if (element.name !== "use" || element.attributes.x || element.attributes.y) return undefined;
    element = scene.find(element.attributes.href);
  }
}

function applyClip(drawing: Drawing, context: Context): Drawing {
  const { scene } = context;
  const input = context.style.values["clip-path"];
  if (input && !/^(url\(|none)/.test(input)) {
    scene.parts.skip("svg", "clip-path shapes of CSS");
    return drawing;
  }
  const clip = scene.find(input);
  if (clip?.name !== "clipPath") return drawing;
  return scene.within(clip, () => {
    const inner = { ...createDefinitionContext(clip, context), isClipPath: true };
    const unit = clip.attributes.clipPathUnits === "objectBoundingBox"
      ? mapUnitSquare(drawing.box)
      : IDENTITY;
    if (!unit) return EMPTY_DRAWING;
    const space = multiplyMatrices(unit, resolveTransform(inner));
    const path = createClipPath(clip, space, inner);
    scene.consumeBudget(1, path?.length ?? 0);
    const result = path === undefined
      ? scene.applyMask(
        drawing,
        transformDrawing(combineDrawings(scene.children(clip, inner)), space),
        "Alpha",
      )
      : withGraphicsState(path, drawing);
    return applyClip(result, inner);
  }) ?? drawing;
}

function applyMask(drawing: Drawing, context: Context): Drawing {
  const { scene } = context;
  const mask = scene.find(context.style.values.mask);
  if (mask?.name !== "mask") return drawing;
  return scene.within(mask, () => {
    const { attributes } = mask;
    const unit = mapUnitSquare(drawing.box);
    const inUserSpace = attributes.maskUnits === "userSpaceOnUse";
    const space = attributes.maskContentUnits === "objectBoundingBox" ? unit : IDENTITY;
    if (!space || (!inUserSpace && !unit)) return EMPTY_DRAWING;
    const side = (key: string, axis: "x" | "y", defaultValue: string): number =>
      inUserSpace
        ? resolveLength(attributes[key] ?? defaultValue, context, axis) ?? 0
        : (parseLength(attributes[key] ?? defaultValue, 1) ?? 0) * unit![axis === "x" ? 0 : 3];
    const [left, top] = inUserSpace ? [0, 0] : drawing.box!;
    const region = {
      x: left + side("x", "x", "-10%"),
      y: top + side("y", "y", "-10%"),
      width: side("width", "x", "120%"),
      height: side("height", "y", "120%"),
    };
    const inner = createDefinitionContext(mask, context);
    const content = applyMask(
      transformDrawing(combineDrawings(scene.children(mask, inner)), space),
      inner,
    );
    const by = inner.style.values["mask-type"] === "alpha" ? "Alpha" : "Luminosity";
    return scene.applyMask(drawing, clipToRect(content, region), by);
  }) ?? drawing;
}

/** `shift` comes before the element's own transform. */
export function applyEffects(drawing: Drawing, context: Context, shift = IDENTITY): Drawing {
  const { scene, style: { values } } = context;
  const { box } = drawing;
  if (drawing.operators !== "") {
    drawing = applyClip(drawing, context);
    if (!context.isClipPath) {
      if ((values.filter ?? "none") !== "none") scene.parts.skip("svg", "filters");
      drawing = applyMask(drawing, context);
      const opacity = parseRatio(values.opacity);
      if (opacity < 1) {
        drawing = opacity > 0 ? scene.layer(drawing, scene.alpha(opacity)) : EMPTY_DRAWING;
      }
      const requested = values["mix-blend-mode"]?.replace("-", "");
      const mode = requested && BLEND_MODES.find((mode) => mode.toLowerCase() === requested);
      if (mode) drawing = scene.layer(drawing, scene.state(mode, { BM: name(mode) }));
      else if (values.isolation === "isolate") drawing = scene.form(drawing, true);
    }
  }
  return transformDrawing(
    { ...drawing, box },
    multiplyMatrices(shift, resolveTransform(context, box)),
  );
}
