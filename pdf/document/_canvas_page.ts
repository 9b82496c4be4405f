import {
  validateChoice,
  validateInteger,
  validateNumber,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import {
  createOptionValidator,
  validateCoordinate,
  validateCoordinates,
  validateLength,
  validatePositiveLength,
} from "../_arguments.ts";
import type { Canvas } from "../graphics/_canvas.ts";
import { BLACK, createShading, resolveColor, type ResolvedPaint } from "../graphics/_paint.ts";
import { IDENTITY, type Matrix, multiplyMatrices } from "../_matrix.ts";
import {
  CIRCLE_OPTIONS,
  CLIP_OPTIONS,
  IMAGE_OPTIONS,
  LINE_OPTIONS,
  LINK_OPTIONS,
  RECT_OPTIONS,
  SHAPE_OPTIONS,
  TEXT_BOX_OPTIONS,
  TEXT_OPTIONS,
  TRANSFORM_OPTIONS,
} from "./_option_names.ts";
import { drawText, drawTextBox, measureText, type Surface } from "./_page_text.ts";
import {
  createEllipsePath,
  createRectPath,
  parsePath,
  type Step,
  validateBox,
} from "../graphics/_paths.ts";
import type { Paint } from "../color.ts";
import { getImageXObject, POINTS_PER_PIXEL } from "../images/_image_xobject.ts";
import type { PdfImage } from "../images/image.ts";
import type {
  CircleOptions,
  ClipShape,
  ImageOptions,
  LineOptions,
  LinkOptions,
  PdfPage,
  RectOptions,
  ShapeStyle,
  StrokeStyle,
  TransformOptions,
} from "../page.ts";
import { formatNumber } from "../syntax/objects/values.ts";
import type { TextBoxOptions, TextBoxResult, TextOptions, TextStyle } from "../text.ts";

const ACTION = "draw on page";

// Indexed by PDF's operand values.
const CAPS = ["butt", "round", "square"] as const;
const JOINS = ["miter", "round", "bevel"] as const;
const FILL_RULES = ["nonzero", "evenodd"] as const;
const FITS = ["fill", "contain", "cover"] as const;
const INITIAL_STATE = "0 g 0 G 1 w[]0 d 0 J 0 j 0 Tc 0 Tw 0 Tr\n";

const validateTextOptions = createOptionValidator("draw text", TEXT_OPTIONS);
const validateMeasureOptions = createOptionValidator("measure text", TEXT_BOX_OPTIONS);
const validateLineOptions = createOptionValidator("draw line", LINE_OPTIONS);
const validateRectOptions = createOptionValidator("draw rectangle", RECT_OPTIONS);
const validateCircleOptions = createOptionValidator("draw circle", CIRCLE_OPTIONS);

/** Validates the arguments, and passes them to a canvas in points. */
export class Page implements PdfPage {
  readonly number: number;
  readonly width: number;
  readonly height: number;
  readonly #canvas: Canvas;
  readonly #scale: number;
  readonly #surface: Surface;

  constructor(
    canvas: Canvas,
    scale: number,
    number: number,
    language: string | undefined,
    size: { width: number; height: number } = canvas,
  ) {
    this.number = number;
    this.width = Math.round(size.width / scale * 1e9) / 1e9;
    this.height = Math.round(size.height / scale * 1e9) / 1e9;
    this.#canvas = canvas;
    this.#scale = scale;
    this.#surface = { canvas, scale, language, resolvePaint: (paint) => this.#resolvePaint(paint) };
  }

  text(text: string, options: TextOptions): void {
    validateTextOptions(options);
    drawText(this.#surface, text, options);
  }

  textBox(text: string, options: TextBoxOptions): TextBoxResult {
    validateOptions("draw text", options, TEXT_BOX_OPTIONS);
    return drawTextBox(this.#surface, text, options);
  }

  measureText(text: string, style: TextStyle = {}): number {
    // A caller may measure with the options that it then draws with.
    validateMeasureOptions(style);
    return measureText(this.#surface, text, style);
  }

  image(image: PdfImage, options: ImageOptions): void {
    validateOptions("draw image", options, IMAGE_OPTIONS);
    const xObject = getImageXObject(image);
    const x = validateCoordinate(ACTION, "x", options.x);
    const y = validateCoordinate(ACTION, "y", options.y);
    const k = this.#scale;
    const fit = validateChoice(ACTION, "fit", options.fit ?? "fill", FITS);
    const ratio = image.width / image.height;
    const natural = options.height === undefined
      ? image.width * POINTS_PER_PIXEL / k
      : validatePositiveLength(ACTION, "height", options.height) * ratio;
    const width = validatePositiveLength(ACTION, "width", options.width ?? natural);
    const height = options.height ?? width / ratio;
    const w = fit === "fill" ? width : Math[fit === "cover" ? "max" : "min"](width, height * ratio);
    const h = fit === "fill" ? height : w / ratio;
    const left = x + (width - w) / 2;
    const top = y + (height - h) / 2;
    const draw = (): void => this.#canvas.image(xObject, left * k, top * k, w * k, h * k);
    if (fit === "cover") this.clip({ x, y, width, height }, draw);
    else draw();
  }

  line(options: LineOptions): void {
    validateLineOptions(options);
    const { from, to } = options;
    this.#paintPath([
      ["m", ...validateCoordinates(ACTION, "from", from, 2)],
      ["l", ...validateCoordinates(ACTION, "to", to, 2)],
    ], options);
  }

  rect(options: RectOptions): void {
    validateRectOptions(options);
    this.#paintPath(createRectPath(options), options);
  }

  circle(options: CircleOptions): void {
    validateCircleOptions(options);
    this.#paintPath(createEllipsePath(options), options);
  }

  path(data: string, style: ShapeStyle = {}): void {
    validateOptions("draw path", style, SHAPE_OPTIONS);
    this.#paintPath(parsePath(data), style);
  }

  clip(shape: ClipShape, draw: () => void): void {
    validateOptions("clip", shape, CLIP_OPTIONS);
    const star = "path" in shape ? getFillRuleSuffix(shape) : "";
    const steps = "path" in shape
      ? parsePath(shape.path)
      : "width" in shape
      ? createRectPath(shape)
      : createEllipsePath(shape);
    this.#withSavedState(draw, () => {
      this.#writePath(steps.length > 0 ? steps : [["re", 0, 0, 0, 0]], `W${star} n\n`);
    });
  }

  transform(transform: TransformOptions, draw: () => void): void {
    validateOptions("transform", transform, TRANSFORM_OPTIONS);
    const { translate = [0, 0], rotate = 0, scale = 1, matrix = IDENTITY } = transform;
    const [x, y] = validateCoordinates(ACTION, "origin", transform.origin ?? [0, 0], 2);
    const [dx, dy] = validateCoordinates(ACTION, "translate", translate, 2);
    const [sx, sy] = validateCoordinates(
      ACTION,
      "scale",
      typeof scale === "object" ? scale : [scale, scale],
      2,
    );
    const angle = validateCoordinate(ACTION, "rotate", rotate) * Math.PI / 180;
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    const k = this.#scale;
    const inPdfSpace = multiplyMatrices(
      [1 / k, 0, 0, -1 / k, -x, this.#canvas.height / k - y],
      validateCoordinates(ACTION, "matrix", matrix, 6),
      [sx, 0, 0, sy, 0, 0],
      [cos, sin, -sin, cos, x + dx, y + dy],
      this.#toPdfSpace(),
    );
    validateCoordinates(
      ACTION,
      "transform",
      multiplyMatrices(inPdfSpace, this.#canvas.state.matrix),
      6,
    );
    this.#withSavedState(draw, () => this.#canvas.transform(inPdfSpace));
  }

  opacity(opacity: number, draw: () => void): void {
    validateNumber(ACTION, "opacity", opacity, 0, 1);
    this.#withSavedState(draw, () => this.#canvas.multiplyOpacity(opacity));
  }

  link(options: LinkOptions): void {
    validateOptions("add link", options, LINK_OPTIONS);
    validateBox(options);
    const k = this.#scale;
    const target = "page" in options
      ? {
        page: validateInteger(ACTION, "page", options.page, 1, 1e7),
        y: validateCoordinate(ACTION, "top", options.top ?? 0) * k,
      }
      : { url: validateType(ACTION, "url", options.url, "string") };
    this.#canvas.link(options.x * k, options.y * k, options.width * k, options.height * k, target);
  }

  raw(operators: string | Uint8Array): void {
    const bytes = operators instanceof Uint8Array
      ? operators
      : new TextEncoder().encode(validateType(ACTION, "operators", operators, "string"));
    // Earlier calls leave their colors and line styles set.
    this.#canvas.graphics.text(`q ${INITIAL_STATE}`).bytes(bytes).text("\nQ\n");
  }

  #toPdfSpace(): Matrix {
    return [this.#scale, 0, 0, -this.#scale, 0, this.#canvas.height];
  }

  #withSavedState(draw: () => unknown, setUp: () => void): void {
    const result = this.#canvas.withSavedState(() => (setUp(), draw()));
    if (result instanceof Promise) {
      throw new TypeError(
        "Cannot draw on page: `draw` must be synchronous, and must not be an async function; " +
          "await fonts and images before the call",
      );
    }
  }

  #resolvePaint(paint: Paint): ResolvedPaint {
    if (typeof paint !== "object" || paint === null || !("type" in paint)) {
      return resolveColor(paint);
    }
    // A pattern ignores the current transform, so its matrix includes it.
    const Matrix = multiplyMatrices(this.#toPdfSpace(), this.#canvas.state.matrix);
    const name = this.#canvas.resources.pattern({
      PatternType: 2,
      Shading: createShading(paint),
      Matrix,
    });
    return { fill: `/Pattern cs/${name} scn\n`, stroke: `/Pattern CS/${name} SCN\n` };
  }

  #formatLineStyle({ dash, dashOffset = 0, lineCap, lineJoin }: StrokeStyle): string | undefined {
    if (dash === undefined && lineCap === undefined && lineJoin === undefined) {
      return undefined;
    }
    const length = (value: number): string =>
      formatNumber(validateLength(ACTION, "dash", value) * this.#scale);
    const lengths = dash?.map(length) ?? [];
    const pattern = lengths.every((text) => text === "0") ? "" : lengths.join(" ");
    const cap = CAPS.indexOf(validateChoice(ACTION, "lineCap", lineCap ?? "butt", CAPS));
    const join = JOINS.indexOf(validateChoice(ACTION, "lineJoin", lineJoin ?? "miter", JOINS));
    return `[${pattern}]${length(dashOffset)} d ${cap} J ${join} j\n`;
  }

  #paintPath(steps: readonly Step[], style: ShapeStyle): void {
    const { lineWidth } = style;
    const fill = style.fill === undefined ? undefined : this.#resolvePaint(style.fill);
    const stroke = style.stroke !== undefined
      ? this.#resolvePaint(style.stroke)
      : fill
      ? undefined
      : BLACK;
    const width = lineWidth === undefined
      ? 1
      : validateLength(ACTION, "lineWidth", lineWidth) * this.#scale;
    const lineStyle = this.#formatLineStyle(style);
    const star = getFillRuleSuffix(style);
    if (steps.length === 0) return;
    if (fill) this.#canvas.setFill(fill);
    if (stroke) this.#canvas.setStroke(stroke, width, lineStyle);
    this.#writePath(steps, fill ? `${stroke ? "B" : "f"}${star}\n` : "S\n");
  }

  #writePath(steps: readonly Step[], paintOperator: string): void {
    const { graphics: output, height, state: { matrix } } = this.#canvas;
    const k = this.#scale;
    for (const step of steps) {
      for (let i = 1; i < step.length; i += 2) {
        const x = step[i] as number * k;
        const y = (step[0] === "re" && i === 3 ? 0 : height) - (step[i + 1] as number) * k;
        if (matrix === IDENTITY) output.number(x).number(y);
        // A transform can magnify the error of rounding to two decimals.
        else output.text(`${formatNumber(x)} ${formatNumber(y)} `);
      }
      output.text(step[0]).text(" ");
    }
    output.text(paintOperator);
  }
}

function getFillRuleSuffix({ fillRule }: ShapeStyle): string {
  if (fillRule === undefined) return "";
  return validateChoice(ACTION, "fillRule", fillRule, FILL_RULES) === "evenodd" ? "*" : "";
}
