import { BLACK, type ResolvedPaint } from "./_paint.ts";
import { IDENTITY, type Matrix, multiplyMatrices, transformPoint } from "../_matrix.ts";
import { createRectPath } from "./_paths.ts";
import type { Box } from "../page.ts";
import type { NamedFont, Resources } from "./_resources.ts";
import type { Tag } from "./_tags.ts";
import type { ImageXObject } from "../images/_image_xobject.ts";
import { ByteBuffer } from "../syntax/objects/_byte_buffer.ts";
import { formatNumber } from "../syntax/objects/values.ts";

/** A 1-based page number, and an offset from the page's top in points. */
export interface PagePosition {
  readonly page: number;
  readonly y: number;
}

/** A URL, a position, or the name of an anchor. */
export type LinkTarget = { readonly url: string } | PagePosition | {
  readonly anchor: string;
};

export interface Link {
  /** In PDF user space. */
  readonly rect: readonly number[];
  readonly target: LinkTarget;
  readonly description?: string;
  readonly tagged?: ReturnType<Tag["annotate"]>;
}

const ARTIFACT = "/Artifact BMC";

/** The operators for the initial dash pattern, line cap and line join. */
const PLAIN_LINE = "[]0 d 0 J 0 j\n";

/** Mirrors the reader's graphics state, so that redundant operators are omitted. */
class State {
  fill = BLACK.fill;
  stroke = BLACK.stroke;
  lineWidth = 1;
  lineStyle = PLAIN_LINE;
  font: NamedFont | undefined = undefined;
  size = 0;
  letterSpacing = 0;
  wordSpacing = 0;
  renderMode = 0;
  alpha = 1;
  matrix = IDENTITY;
}

/** The content stream of one page. It takes validated numbers, in points from the top left. */
export class Canvas {
  readonly #output = new ByteBuffer();
  readonly images: Map<string, ImageXObject> = new Map();
  readonly links: Link[] = [];
  /** The named link destinations, each with its offset from the top. */
  readonly anchors: Map<string, number> = new Map();
  state: State = new State();
  /** Whether content must be marked now. It is false within marked content. */
  needsMarks = false;
  /** Where the open text object's last line began, in hundredths of a point. */
  #lineX = 0;
  #lineY = 0;
  #inText = false;

  constructor(readonly resources: Resources, readonly width: number, readonly height: number) {}

  /** The output, for operators that are not allowed within a text object. */
  get graphics(): ByteBuffer {
    this.endText();
    return this.#output;
  }

  endText(): void {
    if (this.#inText) this.#output.text("ET\n");
    this.#inText = false;
  }

  /** The output, at the start of a line of text. Relative moves repeat, so they compress well. */
  beginTextLine(x: number, y: number): ByteBuffer {
    if (!this.#inText) {
      this.#output.text("BT\n");
      this.#inText = true;
      this.#lineY = 0;
      this.#lineX = 0;
    }
    const lineX = Math.round(x * 100);
    const lineY = Math.round((this.height - y) * 100);
    this.#output.number((lineX - this.#lineX) / 100).number((lineY - this.#lineY) / 100).text("Td");
    this.#lineX = lineX;
    this.#lineY = lineY;
    return this.#output;
  }

  /** The page's operators. Drawing can go on afterwards. */
  content(): Uint8Array {
    return this.graphics.view();
  }

  /** Returns a copy of what is drawn so far, for writing. */
  createSnapshot(): Canvas {
    const snapshot = new Canvas(this.resources, this.width, this.height);
    snapshot.#output.bytes(this.content());
    for (const [name, image] of this.images) snapshot.images.set(name, image);
    for (const link of this.links) snapshot.links.push(link);
    return snapshot;
  }

  #selectPaint(paint: string): void {
    this.resources.hasCmyk ||= paint.endsWith(" k\n") || paint.endsWith(" K\n");
    this.#output.text(paint);
  }

  setFill({ fill }: ResolvedPaint): void {
    if (fill !== this.state.fill) {
      this.state.fill = fill;
      this.#selectPaint(this.state.fill);
    }
  }

  setStroke({ stroke }: ResolvedPaint, width: number, style = PLAIN_LINE): void {
    const { state } = this;
    if (stroke !== state.stroke) {
      state.stroke = stroke;
      this.#selectPaint(state.stroke);
    }
    if (width !== state.lineWidth) {
      state.lineWidth = width;
      this.#output.text(`${formatNumber(state.lineWidth)} w\n`);
    }
    if (style !== state.lineStyle) {
      state.lineStyle = style;
      this.#output.text(state.lineStyle);
    }
  }

  /** Runs `draw` between `q` and `Q`. */
  withSavedState<T>(draw: () => T): T {
    const saved = this.state;
    this.state = Object.assign(new State(), saved);
    this.graphics.text("q\n");
    try {
      return draw();
    } finally {
      this.graphics.text("Q\n");
      this.state = saved;
    }
  }

  /** Runs `draw` within the marked content that `opening` starts, if marking is needed. */
  drawMarked(opening: string | undefined, draw: () => void): void {
    if (!this.needsMarks || opening === undefined) return draw();
    this.graphics.text(opening).text(" ");
    this.needsMarks = false;
    draw();
    this.needsMarks = true;
    this.graphics.text("EMC\n");
  }

  /** Runs `draw` as the last content of a tag, which is then released. */
  drawTagged(tag: Tag | undefined, draw: () => void): void {
    if (!this.needsMarks || tag === undefined) return draw();
    this.drawMarked(tag.mark(), draw);
    tag.release();
  }

  /** Runs `draw` as an artifact, which screen readers skip. */
  drawArtifact(draw: () => void): void {
    this.drawMarked(ARTIFACT, draw);
  }

  /** `matrix` is in PDF user space. */
  transform(matrix: Matrix): void {
    this.graphics.text(`${matrix.map(formatNumber).join(" ")} cm\n`);
    this.state.matrix = multiplyMatrices(matrix, this.state.matrix);
  }

  multiplyOpacity(alpha: number): void {
    this.state.alpha *= alpha;
    this.graphics.text(`/${this.resources.opacity(this.state.alpha)} gs\n`);
  }

  fillRect(x: number, y: number, width: number, height: number, paint: ResolvedPaint): void {
    if (this.needsMarks) return this.drawArtifact(() => this.fillRect(x, y, width, height, paint));
    this.setFill(paint);
    this.graphics.number(x).number(this.height - y - height).number(width)
      .number(height)
      .text("re f\n");
  }

  strokeRect(box: Box, paint: ResolvedPaint, lineWidth: number): void {
    this.drawArtifact(() => {
      this.setStroke(paint, lineWidth);
      this.graphics.number(box.x).number(this.height - box.y - box.height).number(box.width)
        .number(box.height).text("re S\n");
    });
  }

  /** Fills a rounded rectangle, and strokes it with `border` if that is set. */
  fillRoundedRect(box: Box, radius: number, paint: ResolvedPaint, border?: ResolvedPaint): void {
    if (this.needsMarks) {
      return this.drawArtifact(() => this.fillRoundedRect(box, radius, paint, border));
    }
    const { x, y, width, height } = box;
    this.setFill(paint);
    if (border) this.setStroke(border, 0.5);
    const output = this.graphics;
    for (
      const [operator, ...points] of createRectPath({
        x,
        y: this.height - y - height,
        width,
        height,
        radius,
      })
    ) {
      for (const value of points) output.number(value);
      output.text(`${operator} `);
    }
    output.text(border ? "B\n" : "f\n");
  }

  /** The first anchor with a name wins. */
  anchor(name: string, y: number): void {
    if (!this.anchors.has(name)) this.anchors.set(name, y);
  }

  image(image: ImageXObject, x: number, y: number, width: number, height: number): void {
    const name = this.resources.image(image);
    const box: Matrix = [width, 0, 0, height, x, this.height - y - height];
    const matrix = multiplyMatrices(image.orientationMatrix, box).map(formatNumber)
      .join(" ");
    this.images.set(name, image);
    this.graphics.text(`q ${matrix} cm/${name} Do Q\n`);
  }

  /** An annotation is not transformed with the content, so it gets its transformed bounds. */
  link(
    x: number,
    y: number,
    width: number,
    height: number,
    target: LinkTarget,
    description?: string,
    tag?: Tag,
  ): void {
    const corners = [x, x + width].flatMap((horizontal) =>
      [y, y + height].map((vertical) =>
        transformPoint(this.state.matrix, horizontal, this.height - vertical)
      )
    );
    const xs = corners.map(([x]) => x);
    const ys = corners.map(([, y]) => y);
    const rect = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
    this.links.push({
      rect: rect.map((side) => Math.round(side * 100) / 100),
      target,
      description,
      tagged: this.needsMarks ? tag?.annotate() : undefined,
    });
  }
}
