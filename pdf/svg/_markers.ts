// Arrowheads and other markers on the vertices of a path.
import { IDENTITY, multiplyMatrices, transformPoint } from "../_matrix.ts";
import type { Element } from "./_document.ts";
import {
  clipToRect,
  combineDrawings,
  type Drawing,
  EMPTY_DRAWING,
  transformDrawing,
} from "./_drawing.ts";
import type { Shape } from "./_geometry.ts";
import { type Context, createDefinitionContext, resolveLength } from "./_scene.ts";
import {
  createRotation,
  createTranslation,
  fitViewBox,
  parseAngle,
  parseViewBox,
} from "./_values.ts";

interface Vertex {
  readonly x: number;
  readonly y: number;
  /** The tangent angles before and after the vertex, in radians. */
  incomingAngle?: number;
  outgoingAngle?: number;
}

function listVertices({ steps }: Shape): Vertex[] {
  const vertices: Vertex[] = [];
  let start: Vertex = { x: 0, y: 0 };
  for (const [operator, ...values] of steps) {
    if (operator === "m") {
      start = { x: values[0]!, y: values[1]! };
      vertices.push(start);
      continue;
    }
    const from = vertices.at(-1)!;
    const points = [from.x, from.y, ...operator === "h" ? [start.x, start.y] : values];
    // A control point may lie on its end, and then the next one gives the direction.
    const directions = points.flatMap((x, i) => {
      const dx = points[i + 2]! - x;
      const dy = points[i + 3]! - points[i + 1]!;
      return i % 2 === 0 && Math.hypot(dx, dy) > 1e-9 ? [Math.atan2(dy, dx)] : [];
    });
    from.outgoingAngle = directions[0];
    const to: Vertex = { x: points.at(-2)!, y: points.at(-1)! };
    to.incomingAngle = directions.at(-1) ?? from.incomingAngle;
    if (operator === "h") {
      to.outgoingAngle = start.outgoingAngle;
      start.incomingAngle = to.incomingAngle;
    }
    vertices.push(to);
  }
  return vertices;
}

function getVertexAngle({ incomingAngle: arrives, outgoingAngle }: Vertex): number {
  if (arrives === undefined || outgoingAngle === undefined) return arrives ?? outgoingAngle ?? 0;
  return (arrives + outgoingAngle) / 2 +
    (Math.abs(arrives - outgoingAngle) > Math.PI ? Math.PI : 0);
}

/** A marker with its reference point at the origin. */
function drawMarker(marker: Element, context: Context): Drawing {
  const { attributes } = marker;
  const width = resolveLength(attributes.markerWidth, context, "x") ?? 3;
  const height = resolveLength(attributes.markerHeight, context, "y") ?? 3;
  if (!(width > 0 && height > 0)) return EMPTY_DRAWING;
  const viewport = { x: 0, y: 0, width, height };
  const viewBox = parseViewBox(attributes.viewBox);
  const fit = viewBox ? fitViewBox(viewBox, viewport, attributes.preserveAspectRatio) : IDENTITY;
  const { width: horizontal, height: vertical } = viewBox ?? viewport;
  const inner = {
    ...createDefinitionContext(marker, context),
    width: horizontal,
    height: vertical,
    host: context.style,
  };
  let drawing = transformDrawing(combineDrawings(context.scene.children(marker, inner)), fit);
  if (!/visible|auto/.test(inner.style.values.overflow ?? "")) {
    drawing = clipToRect(drawing, viewport);
  }
  const [x, y] = transformPoint(
    fit,
    resolveLength(attributes.refX, inner, "x") ?? 0,
    resolveLength(attributes.refY, inner, "y") ?? 0,
  );
  const k = attributes.markerUnits === "userSpaceOnUse"
    ? 1
    : resolveLength(context.style.values["stroke-width"], context, "diagonal") ?? 1;
  return transformDrawing(drawing, multiplyMatrices(createTranslation(-x, -y), [k, 0, 0, k, 0, 0]));
}

export function drawMarkers(shape: Shape, context: Context): Drawing {
  const { scene, style } = context;
  let vertices: Vertex[] | undefined;
  return combineDrawings(["start", "mid", "end"].flatMap((position) => {
    const marker = scene.find(style.values[`marker-${position}`]);
    if (marker?.name !== "marker") return [];
    const drawing = scene.within(marker, () => drawMarker(marker, context)) ?? EMPTY_DRAWING;
    const { orient = "0" } = marker.attributes;
    vertices ??= listVertices(shape);
    const chosen = position === "mid"
      ? vertices.slice(1, -1)
      : [vertices.at(position === "end" ? -1 : 0)!];
    scene.consumeBudget(0, chosen.length * drawing.operators.length);
    return chosen.map((vertex) => {
      const back = position === "start" && orient === "auto-start-reverse" ? Math.PI : 0;
      const angle = orient.startsWith("auto") ? getVertexAngle(vertex) + back : parseAngle(orient);
      const matrix = multiplyMatrices(createRotation(angle), createTranslation(vertex.x, vertex.y));
      return { ...transformDrawing(drawing, matrix), box: undefined };
    });
  }));
}
