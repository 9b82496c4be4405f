// Draws each kind of element.
import { IDENTITY, multiplyMatrices } from "../_matrix.ts";
import { getOrientedSize, writeImage } from "../images/_image_xobject.ts";
import { type Element, getTextContent } from "./_document.ts";
import {
  clipToRect,
  combineDrawings,
  type Drawing,
  EMPTY_DRAWING,
  expandBounds,
  toBounds,
  transformDrawing,
} from "./_drawing.ts";
import { applyEffects, resolveTransform } from "./_effects.ts";
import { flattenPath, getShape, SHAPES } from "./_geometry.ts";
import { drawMarkers } from "./_markers.ts";
import { applyPaint, combineInPaintOrder, resolveStroke } from "./_paint.ts";
import { type Context, resolveLength } from "./_scene.ts";
import { drawText } from "./_text.ts";
import { createTranslation, fitViewBox, parseViewBox, type Rect } from "./_values.ts";

/** Unsupported elements, with their names for `onSkipped`. */
const NOT_DRAWN = new Map([
  ["foreignObject", "HTML in foreignObject"],
  ["flowRoot", "flowed text"],
]);
const DRAWN = new Set([...SHAPES, "g", "a", "svg", "switch", "use", "text", "image"]);

const isHidden = ({ style }: Context): boolean =>
  /hidden|collapse/.test(style.values.visibility ?? "");

function drawShape(element: Element, context: Context): Drawing {
  const shape = getShape(element, context);
  if (!shape) return EMPTY_DRAWING;
  const { operators, box } = shape;
  const { scene, style, isClipPath: silhouette, zoom } = context;
  if (isHidden(context)) return { ...EMPTY_DRAWING, box };
  scene.consumeBudget(0, operators.length);
  const star = style.values[silhouette ? "clip-rule" : "fill-rule"] === "evenodd" ? "*" : "";
  const marks = (text: string, reach: number): Drawing => (
    // Anti-aliasing extends about one pixel past the edge.
    { operators: text, uses: [], box, paintBounds: expandBounds(box, reach + 1 / zoom) }
  );
  const claimed = Number(element.attributes.pathLength);
  const stroke = resolveStroke(
    context,
    style.values["vector-effect"] === "non-scaling-stroke" ? 1 / zoom : 1,
    () => claimed > 0 ? flattenPath(shape).at(-1)!.distance / claimed : 1,
  );
  // Readers draw a hairline for a fill that has no area.
  const isFlat = box[0] === box[2] || box[1] === box[3] ||
    (shape.steps.length === 2 && shape.steps[1]![0] !== "c");
  const drawing = combineInPaintOrder({
    fill: isFlat ? EMPTY_DRAWING : applyPaint("fill", marks(`${operators}f${star}\n`, 0), context),
    stroke: stroke
      ? applyPaint("stroke", marks(`${stroke.operators}${operators}S\n`, stroke.reach), context)
      : EMPTY_DRAWING,
    markers: silhouette || !/^p|^line/.test(element.name)
      ? EMPTY_DRAWING
      : drawMarkers(shape, context),
  }, style);
  return { ...drawing, box };
}

function getViewport({ attributes }: Element, context: Context, defaultValue: Partial<Rect>): Rect {
  return {
    x: resolveLength(attributes.x, context, "x") ?? 0,
    y: resolveLength(attributes.y, context, "y") ?? 0,
    width: resolveLength(attributes.width, context, "x") ?? defaultValue.width ?? context.width,
    height: resolveLength(attributes.height, context, "y") ?? defaultValue.height ?? context.height,
  };
}

/** The content of an `svg` or a `symbol`, in its viewport. */
export function drawViewport(element: Element, viewport: Rect, context: Context): Drawing {
  if (!(viewport.width > 0 && viewport.height > 0)) return EMPTY_DRAWING;
  const viewBox = parseViewBox(element.attributes.viewBox);
  const { width, height } = viewBox ?? viewport;
  const fit = viewBox
    ? fitViewBox(viewBox, viewport, element.attributes.preserveAspectRatio)
    : createTranslation(viewport.x, viewport.y);
  const inner = { ...context, width, height, zoom: context.zoom * Math.sqrt(fit[0] * fit[3]) };
  const content = combineDrawings(context.scene.children(element, inner));
  if (element.parent === undefined) return transformDrawing(applyEffects(content, inner), fit);
  const drawing = transformDrawing(content, fit);
  return /visible|auto/.test(context.style.values.overflow ?? "")
    ? drawing
    : clipToRect(drawing, viewport);
}

function drawUse(element: Element, outer: Context): Drawing {
  const { scene } = outer;
  const target = scene.find(element.attributes.href);
  if (!target) return EMPTY_DRAWING;
  const context = { ...outer, host: outer.style };
  if (target.name !== "symbol" && target.name !== "svg") return drawElement(target, context);
  const inner = { ...context, style: scene.parts.cascade.computeStyle(target, context.style) };
  const local = getViewport(target, context, {});
  const { width, height } = getViewport(element, context, local);
  const draw = (): Drawing =>
    applyEffects(drawViewport(target, { ...local, width, height }, inner), inner);
  return scene.within(target, draw) ?? EMPTY_DRAWING;
}

function drawImage(element: Element, context: Context): Drawing {
  const { scene } = context;
  const image = scene.parts.images.get(element.attributes.href ?? "");
  if (!image || isHidden(context)) return EMPTY_DRAWING;
  const natural = { x: 0, y: 0, ...getOrientedSize(image) };
  const ratio = natural.width / natural.height;
  const { attributes } = element;
  const viewport = getViewport(element, context, {
    width: (resolveLength(attributes.height, context, "y") ?? natural.height) * ratio,
    height: (resolveLength(attributes.width, context, "x") ?? natural.width) / ratio,
  });
  if (!(viewport.width > 0 && viewport.height > 0)) return EMPTY_DRAWING;
  const resource = scene.getSharedResource(
    image,
    "XObject",
    ({ writer }) => writeImage(writer, image),
  );
  const matrix = multiplyMatrices(
    image.orientationMatrix,
    [natural.width, 0, 0, -natural.height, 0, natural.height],
    fitViewBox(natural, viewport, attributes.preserveAspectRatio),
  );
  const drawing = transformDrawing(
    { operators: `/${resource.name} Do\n`, uses: [resource] },
    matrix,
  );
  const bounds = toBounds(viewport);
  const clipped = clipToRect({ ...drawing, paintBounds: expandBounds(bounds, 1) }, viewport);
  return {
    ...attributes.preserveAspectRatio?.includes("slice") ? clipped : drawing,
    box: bounds,
    paintBounds: bounds,
  };
}

/** Evaluates the conditional processing attributes, for the language English. */
function passesConditions({ name, attributes }: Element): boolean {
  const { requiredExtensions, requiredFeatures, systemLanguage } = attributes;
  if (requiredExtensions !== undefined || requiredFeatures?.includes("Extensibility")) {
    return name === "foreignObject";
  }
  return systemLanguage === undefined || /(^|,)\s*en\b/.test(systemLanguage);
}

function drawContent(element: Element, context: Context): Drawing {
  const { scene } = context;
  switch (element.name) {
    case "g":
    case "a":
      return combineDrawings(scene.children(element, context));
    case "svg":
      return drawViewport(element, getViewport(element, context, {}), context);
    case "switch": {
      const choices = element.children.filter(passesConditions);
      const chosen = choices.find(({ name }) => DRAWN.has(name)) ?? choices[0];
      return chosen ? drawElement(chosen, context) : EMPTY_DRAWING;
    }
    case "use":
      return drawUse(element, context);
    case "text":
      return drawText(element, context);
    case "image":
      return drawImage(element, context);
    default:
      return drawShape(element, context);
  }
}

export function drawElement(element: Element, outer: Context): Drawing {
  const { scene } = outer;
  const { name, attributes } = element;
  scene.consumeBudget(1, 0);
  if (NOT_DRAWN.has(name) && getTextContent(element).trim() !== "") {
    scene.parts.skip("svg", NOT_DRAWN.get(name)!);
  }
  if (!DRAWN.has(name) || !passesConditions(element)) return EMPTY_DRAWING;
  const style = scene.parts.cascade.computeStyle(element, outer.style);
  if (style.values.display === "none") return EMPTY_DRAWING;
  const [a, b, c, d] = style.values.transform ? resolveTransform({ ...outer, style }) : IDENTITY;
  const context = { ...outer, style, zoom: outer.zoom * Math.sqrt(Math.abs(a * d - b * c)) };
  if (!(context.zoom > 0)) return EMPTY_DRAWING;
  // The clip and the mask of a `use` move along with it.
  const shift = name === "use"
    ? createTranslation(
      resolveLength(attributes.x, context, "x") ?? 0,
      resolveLength(attributes.y, context, "y") ?? 0,
    )
    : IDENTITY;
  return scene.within(element, () => applyEffects(drawContent(element, context), context, shift)) ??
    EMPTY_DRAWING;
}
