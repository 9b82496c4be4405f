// An SVG file as a vector image.
import { decodePercentEscapes, fromLatin1, toLatin1 } from "../../_internal/runtime/encoding.ts";
import { getErrorMessage } from "../../_internal/format_value.ts";
import type { FontChoice, FontFamily } from "../fonts/font.ts";
import {
  type ImageXObject,
  InvalidImageError,
  type VectorImage,
} from "../images/_image_xobject.ts";
import type { Skipped } from "../images/image.ts";
import { getTextContent, readDocument, type SvgDocument } from "./_document.ts";
import {
  combineDrawings,
  type Drawing,
  formatOperands,
  Output,
  transformDrawing,
} from "./_drawing.ts";
import { drawElement, drawViewport } from "./_elements.ts";
import { Scene } from "./_scene.ts";
import { Cascade } from "./_style.ts";
import { createColorResolver } from "./_colors.ts";
import { createTranslation, parseLength, parseViewBox } from "./_values.ts";

/** A form inherits the state of the page that shows it. */
const INITIAL_STATE = "0 g 0 G 1 w[]0 d 0 Tc 0 Tw 0 Tr\n";
/** The size that browsers use for an image without one. */
const DEFAULT_SIZE = { width: 300, height: 150 };
const ANIMATION = /^(animate|set$)/;
const AT_RULES = new Map([
  ["font-face", "its own fonts"],
  ["import", "imported style sheets"],
  ["keyframes", "animation"],
]);

export interface SvgOptions {
  readonly font: FontChoice | FontFamily | undefined;
  readonly onSkipped: ((skipped: Skipped) => void) | undefined;
  /** Loads an image that the file holds. */
  embedded(bytes: Uint8Array): Promise<ImageXObject>;
}

type Skip = (kind: Skipped["kind"], source: string) => void;

function decodeDataUrl(url: string): Uint8Array {
  const comma = url.indexOf(",");
  const data = decodePercentEscapes(toLatin1(new TextEncoder().encode(url.slice(comma + 1))));
  const isBase64 = /;\s*base64\s*$/i.test(url.slice(0, comma));
  return isBase64 ? Uint8Array.fromBase64(data.replace(/\s/g, "")) : fromLatin1(data);
}

async function loadImages(
  { elements }: SvgDocument,
  options: SvgOptions,
  skip: Skip,
): Promise<Map<string, ImageXObject>> {
  const images = new Map<string, ImageXObject>();
  for (const { name, attributes: { href } } of elements) {
    if (name !== "image" || !href || images.has(href)) continue;
    if (!/^\s*data:/i.test(href)) skip("svg", `a reference to ${href.slice(0, 100)}`);
    else {
      try {
        images.set(href, await options.embedded(decodeDataUrl(href)));
      } catch (error) {
        if (error instanceof RangeError) throw error;
        const reason = error instanceof InvalidImageError ? error.detail : getErrorMessage(error);
        skip("svg", `an embedded image (${reason})`);
      }
    }
  }
  return images;
}

async function createCascade({ elements }: SvgDocument, skip: Skip): Promise<Cascade> {
  const css = elements.filter(({ name }) => name === "style").map(getTextContent).join("\n");
  if (css.trim() === "") return new Cascade([]);
  const { parseRules } = await import("./_style_sheet.ts");
  return new Cascade(
    parseRules(css, (name) => AT_RULES.has(name) && skip("svg", AT_RULES.get(name)!)),
  );
}

export async function readSvg(bytes: Uint8Array, options: SvgOptions): Promise<VectorImage> {
  const reported = new Set<string>();
  const skip: Skip = (kind, source) => {
    if (reported.size < reported.add(kind + source).size) options.onSkipped?.({ kind, source });
  };
  const document = readDocument(bytes);
  const { root, elements } = document;
  if (elements.some(({ name }) => ANIMATION.test(name))) skip("svg", "animation");
  const cascade = await createCascade(document, skip);
  const images = await loadImages(document, options, skip);
  const resolveColor = await createColorResolver(
    document,
    (text) => skip("svg", `the color ${JSON.stringify(text.slice(0, 100))}`),
  );
  const { font } = options;
  const scene = new Scene(
    { document, cascade, images, font, resolveColor, skip, draw: drawElement },
    bytes.length,
  );

  const style = cascade.computeDocumentStyle(root);
  const viewBox = parseViewBox(root.attributes.viewBox);
  const [horizontal, vertical] = ["width", "height"].map((key) =>
    parseLength(style.values[key], NaN, style.em) ??
      parseLength(root.attributes[key], NaN, style.em)
  );
  const shape = viewBox ?? DEFAULT_SIZE;
  let width = horizontal ??
    (viewBox && vertical ? vertical * shape.width / shape.height : shape.width);
  let height = vertical ??
    (viewBox && horizontal ? horizontal * shape.height / shape.width : shape.height);
  if (!(width > 1e-3 && height > 1e-3)) {
    throw new InvalidImageError(`its size is ${width} by ${height} pixels`);
  }
  const context = { scene, style, width, height, zoom: 1 };
  let drawing = drawViewport(root, { x: 0, y: 0, width, height }, context);
  if (!viewBox && drawing.paintBounds && (horizontal === undefined || vertical === undefined)) {
    // Without a size, the bounds of the content are used.
    const [left, top] = drawing.paintBounds.map((side) => Math.min(0, side + 1));
    drawing = transformDrawing(drawing, createTranslation(-left!, -top!));
    width = horizontal ?? Math.max(1, drawing.paintBounds![2] - 1);
    height = vertical ?? Math.max(1, drawing.paintBounds![3] - 1);
  }
  const background = resolveColor(
    style.values["background-color"] ?? style.values.background,
    style,
  );
  const backgroundOperators = background?.[3] === 1
    ? `q ${formatOperands(background.slice(0, 3))}rg 0 0 ${formatOperands([width, height])}re f Q\n`
    : "";
  const fullDrawing: Drawing = {
    ...combineDrawings([{ operators: INITIAL_STATE + backgroundOperators, uses: [] }, drawing]),
    paintBounds: [0, 0, width, height],
  };
  return {
    width,
    height,
    orientationMatrix: [1 / width, 0, 0, -1 / height, 0, 1],
    write: (writer) => new Output(writer).form(fullDrawing, true),
  };
}
