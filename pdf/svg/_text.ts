// Lays out SVG text as PDF text: chunks of styled runs, positioned directly or along a path.
import { type Matrix, multiplyMatrices } from "../_matrix.ts";
import { resolveFaces } from "../fonts/_family.ts";
import type { Bounds } from "../fonts/_outline.ts";
import { createFontStack } from "../fonts/_font_stack.ts";
import { splitGraphemes } from "../fonts/_unicode.ts";
import type { StandardFontName } from "../fonts/font.ts";
import { Canvas } from "../graphics/_canvas.ts";
import { BLACK } from "../graphics/_paint.ts";
import { toLatin1 } from "../../_internal/runtime/encoding.ts";
import { breakLines, type Line } from "../text/_line_breaking.ts";
import { drawLine } from "../text/_line_drawing.ts";
import { segmentText } from "../text/_segmentation.ts";
import type { Element } from "./_document.ts";
import {
  combineDrawings,
  type Drawing,
  EMPTY_DRAWING,
  expandBounds,
  formatOperands,
  transformDrawing,
  withGraphicsState,
} from "./_drawing.ts";
import { flattenPath, getShape, SHAPES, transformShape } from "./_geometry.ts";
import { applyPaint, combineInPaintOrder, resolveStroke } from "./_paint.ts";
import { type Context, getPercentageBase, resolveLength } from "./_scene.ts";
import {
  createRotation,
  createTranslation,
  parseLength,
  parseLengths,
  parseRatio,
  parseTransform,
} from "./_values.ts";

/** Text is laid out at this size and then scaled, since the text engine rounds to hundredths. */
const LAYOUT_FONT_SIZE = 100;
/** How far below a named line the baseline lies, in font sizes. */
const BASELINES: Readonly<Record<string, number>> = {
  "middle": 0.26,
  "central": 0.35,
  "mathematical": 0.4,
  "hanging": 0.72,
  "text-before-edge": 0.9,
  "text-top": 0.9,
  "text-after-edge": -0.21,
  "text-bottom": -0.21,
  "ideographic": -0.21,
};
const POSITIONS = ["x", "y", "dx", "dy", "rotate"] as const;

interface Run extends Partial<Record<typeof POSITIONS[number], number>> {
  text: string;
  readonly context: Context;
  /** How far its baseline is raised. */
  readonly rise: number;
  /** The `textPath` that it is in. */
  readonly path?: Element;
  /** The nearest element with a `textLength`. */
  readonly fitted?: Element;
}

/** Returns the graphemes of a `text` element, each with its specified position. */
function collectCharacters(root: Element, outer: Context): Run[] {
  const characters: Run[] = [];
  let collapsible = true;
  function visit(element: Element, context: Context, from: Omit<Run, "text" | "context">): void {
    const { values, em } = context.style;
    const { attributes } = element;
    const shift = values["baseline-shift"];
    const rise = from.rise +
      (shift === "super"
        ? 0.4 * em
        : shift === "sub"
        ? -0.25 * em
        : parseLength(shift, em, em) ?? 0);
    const path = element.name === "textPath" ? element : from.path;
    const fitted = attributes.textLength ? element : from.fitted;
    const first = characters.length;
    for (const node of element.content) {
      if (typeof node === "string") {
        const requested = values["text-transform"];
        const text = requested === "uppercase"
          ? node.toUpperCase()
          : requested === "lowercase"
          ? node.toLowerCase()
          : node;
        const kept = /^(pre|break-spaces)/.test(values["white-space"] ?? "");
        context.scene.consumeBudget(0, 20 * text.length);
        for (const char of splitGraphemes(text.replace(/[\t\r\n]/g, " "))) {
          if (char === " " && collapsible && !kept) continue;
          collapsible = char === " " && !kept;
          characters.push({ text: char, context, rise, path, fitted });
        }
      } else if (["tspan", "textPath", "a"].includes(node.name)) {
        const style = context.scene.parts.cascade.computeStyle(node, context.style);
        if (style.values.display !== "none") {
          visit(node, { ...context, style }, { rise, path, fitted });
        }
      }
    }
    for (const key of POSITIONS) {
      const list = parseLengths(
        attributes[key],
        getPercentageBase(context, key.endsWith("x") ? "x" : "y"),
        em,
      );
      const count = characters.length - first;
      for (
        let i = 0;
        i < count && (i < list.length || (key === "rotate" && list.length > 0));
        i++
      ) {
        characters[first + i]![key] ??= list[i] ?? list.at(-1);
      }
    }
  }
  visit(root, outer, { rise: 0 });
  if (collapsible) characters.pop();
  return characters;
}

/** Merges consecutive characters without positions, so that they are shaped together. */
function mergeRuns(characters: readonly Run[]): Run[] {
  const runs: Run[] = [];
  for (const next of characters) {
    const last = runs.at(-1);
    const flows = last?.context === next.context && !next.path && !last.rotate && !next.rotate &&
      next.x === undefined && next.y === undefined && !next.dx && !next.dy;
    if (flows) last.text += next.text;
    else runs.push(next);
  }
  return runs;
}

function selectBaseFont(families = ""): StandardFontName {
  for (const family of families.split(",")) {
    if (/mono|courier|consol|menlo|monaco|code/i.test(family)) return "Courier";
    if (/sans|helvetica|arial|verdana|system|segoe/i.test(family)) return "Helvetica";
    if (/serif|times|georgia|garamond|palatino|cambria/i.test(family)) return "Times-Roman";
  }
  return "Helvetica";
}

/** `spread` is added after each glyph, in user units. */
function layOutRun({ text, context }: Run, renderMode: number, spread: number): Line {
  const { scene: { parts }, style: { values, em } } = context;
  const weight = values["font-weight"] ?? "";
  const bold = weight.startsWith("bold") || Number(weight) >= 600;
  const italic = /italic|oblique/.test(values["font-style"] ?? "");
  const spacing = (key: string): number => parseLength(values[key], em, em) ?? 0;
  const decoration = values["text-decoration"] ?? "";
  const stack = createFontStack(
    resolveFaces(parts.font ?? selectBaseFont(values["font-family"]), bold, italic),
  );
  const style = {
    stack,
    size: LAYOUT_FONT_SIZE,
    // These equal the canvas's initial state, so it emits no paint operators.
    fill: BLACK,
    stroke: BLACK,
    lineWidth: 1,
    renderMode,
    letterSpacing: (spacing("letter-spacing") + spread) * LAYOUT_FONT_SIZE / em,
    wordSpacing: spacing("word-spacing") * LAYOUT_FONT_SIZE / em,
    bold: false,
    italic,
    substitute: (character: string): string => (parts.skip("character", character), ""),
    hyphenate: undefined,
    decoration: renderMode === 0 && /underline|line-through/.test(decoration)
      ? { underline: decoration.includes("underline"), strike: decoration.includes("line-through") }
      : undefined,
  };
  const direction = values.direction === "rtl" ? "rtl" : "ltr";
  return breakLines(segmentText([{ text, style }], direction), Infinity)[0]!;
}

interface PositionedRun {
  readonly run: Run;
  width: number;
  x: number;
  y: number;
  extraSpacing: number;
  horizontalScale: number;
}

/** Widens or narrows the runs of each element that has a `textLength`. */
function fitLengths(placed: readonly PositionedRun[]): void {
  for (const [element, group] of Map.groupBy(placed, ({ run }) => run.fitted)) {
    const requested = resolveLength(element?.attributes.textLength, group[0]!.run.context, "x");
    const natural = group.reduce((sum, { width }) => sum + width, 0);
    if (!requested || requested < 0 || natural <= 0) continue;
    const counts = group.map(({ run }) => splitGraphemes(run.text).length);
    const gaps = counts.reduce((sum, count) => sum + count, -1);
    // The font is a substitute. With wide spacing, its letters would be extracted as words.
    const spread = (requested - natural) / gaps;
    const stretches = element!.attributes.lengthAdjust === "spacingAndGlyphs" ||
      !(Math.abs(requested / natural - 1) > 0.3 && gaps > 0);
    for (const [i, each] of group.entries()) {
      if (stretches) {
        each.horizontalScale = requested / natural;
        each.width *= each.horizontalScale;
      } else {
        each.extraSpacing = spread;
        each.width += each.extraSpacing * (counts[i]! - Number(i === group.length - 1));
      }
    }
  }
}

/** Positions each run, and shifts each chunk by its `text-anchor`. */
function positionRuns(placed: readonly PositionedRun[]): void {
  let x = 0;
  let y = 0;
  let chunk: PositionedRun[] = [];
  function anchor(): void {
    const values = chunk[0]?.run.context.style.values;
    const ratio = Math.max(0, ["start", "middle", "end"].indexOf(values?.["text-anchor"] ?? "")) /
      2;
    const start = chunk[0]?.x ?? 0;
    const rtl = values?.direction === "rtl";
    for (const each of chunk) {
      each.x -= (x - start) * ratio;
      if (rtl) each.x = 2 * start - each.x - each.width;
    }
    chunk = [];
  }
  for (const each of placed) {
    const { run } = each;
    const enters = run.path !== chunk[0]?.run.path;
    if (enters || run.x !== undefined || run.y !== undefined) anchor();
    if (enters && run.path) {
      x = 0;
      y = 0;
    } else {
      x = run.x ?? x;
      y = run.path ? y : run.y ?? y;
    }
    x += run.dx ?? 0;
    each.x = x;
    y += run.dy ?? 0;
    each.y = y;
    x += each.width;
    chunk.push(each);
  }
  anchor();
}

/** Returns a function from a distance along a `textPath` to the glyph's transform. */
function createPathMapper(
  { attributes }: Element,
  context: Context,
): (pathOffset: number) => Matrix | undefined {
  const target = context.scene.find(attributes.href);
  const shape = target && SHAPES.includes(target.name) ? getShape(target, context) : undefined;
  const points = shape
    ? flattenPath(transformShape(shape, parseTransform(target!.attributes.transform)))
    : [];
  const offset = parseLength(attributes.startOffset, points.at(-1)?.distance ?? 0) ?? 0;
  return (pathOffset) => {
    const index = points.findIndex(({ distance }) => distance > pathOffset + offset);
    if (index <= 0) return undefined;
    const from = points[index - 1]!;
    const to = points[index]!;
    const turn = createRotation(Math.atan2(to.y - from.y, to.x - from.x));
    return multiplyMatrices(
      createTranslation(offset - from.distance, 0),
      turn,
      createTranslation(from.x, from.y),
    );
  };
}

function drawRun(
  { run, width, extraSpacing: spread, horizontalScale: stretch }: PositionedRun,
  matrix: Matrix,
  textBounds?: Bounds,
): Drawing {
  const { context } = run;
  const { scene, style } = context;
  const k = style.em / LAYOUT_FONT_SIZE;
  const box: Bounds = [0, -0.9 * style.em, width, 0.22 * style.em];
  const glyphs = (renderMode: number, setUp: string, reach: number): Drawing => {
    const canvas = new Canvas(scene.fonts, 0, 0);
    drawLine(canvas, layOutRun(run, renderMode, spread), 0, 0, 0, "left");
    const uses = scene.fonts.fonts.map(({ name, use }) =>
      scene.getSharedResource(use, "Font", ({ writer }) => use.write(writer), name)
    );
    const operators = toLatin1(canvas.content());
    const scaled = withGraphicsState(
      `${formatOperands([k * stretch, 0, 0, -k, 0, 0])}cm ${setUp}`,
      {
        operators,
        uses,
      },
    );
    const drawing = transformDrawing({
      ...scaled,
      box,
      paintBounds: expandBounds(box, style.em + reach),
    }, matrix);
    return { ...drawing, box: textBounds };
  };
  if (!textBounds) return transformDrawing({ ...EMPTY_DRAWING, box }, matrix);
  if (/hidden|collapse/.test(style.values.visibility ?? "")) return EMPTY_DRAWING;
  const stroke = resolveStroke(context, 1 / k);
  return combineInPaintOrder({
    fill: applyPaint("fill", glyphs(0, "", 0), context),
    stroke: stroke
      ? applyPaint("stroke", glyphs(1, stroke.operators, stroke.reach * k), context)
      : EMPTY_DRAWING,
  }, style);
}

export function drawText(element: Element, context: Context): Drawing {
  const { scene, style } = context;
  if (/^(tb|vertical)/.test(style.values["writing-mode"] ?? "")) {
    scene.parts.skip("svg", "the vertical direction of text");
  }
  const placed = mergeRuns(collectCharacters(element, context)).filter((run) =>
    run.context.style.em > 0
  )
    .map((run): PositionedRun => {
      const width = layOutRun(run, 0, 0).width * run.context.style.em / LAYOUT_FONT_SIZE;
      return { run, width, x: 0, y: 0, extraSpacing: 0, horizontalScale: 1 };
    });
  fitLengths(placed);
  positionRuns(placed);
  const pathMappers = new Map<Element, ReturnType<typeof createPathMapper>>();
  const shown = placed.flatMap((each) => {
    const { run: { path, rise, rotate = 0, context: { style: { values, em } } }, x, y, width } =
      each;
    const drop = BASELINES[values["alignment-baseline"] ?? values["dominant-baseline"] ?? ""];
    const vertical = y - rise + (Number(drop) || 0) * em;
    const matrix = multiplyMatrices(
      createRotation(rotate * Math.PI / 180),
      createTranslation(x, vertical),
    );
    if (!path) return [{ each, matrix }];
    if (!pathMappers.has(path)) pathMappers.set(path, createPathMapper(path, context));
    const along = pathMappers.get(path)!(x + width / 2);
    return along ? [{ each, matrix: multiplyMatrices(matrix, along) }] : [];
  });
  // A gradient spans all of the text, so its bounds come first.
  const { box } = combineDrawings(shown.map(({ each, matrix }) => drawRun(each, matrix)));
  const drawings = shown.map(({ each, matrix }) => {
    const drawing = drawRun(each, matrix, box);
    const local = each.run.context.style;
    const opacity = local === style ? 1 : parseRatio(local.values.opacity);
    return opacity < 1 ? scene.layer(drawing, scene.alpha(opacity)) : drawing;
  });
  return { ...combineDrawings(drawings), box };
}
