// Draws a text or an image on the pages of an opened file.
import {
  type OptionNames,
  throwInvalidArgument,
  validateChoice,
  validateInteger,
  validateNumber,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import { resolveFonts } from "../document/_font_resolution.ts";
import { PdfDocument } from "../document/document.ts";
import type { FontChoice, PdfFont } from "../fonts/font.ts";
import type { PdfImage } from "../images/image.ts";
import { loadImage } from "../load_image.ts";
import type { OpenedPdf } from "../opened.ts";
import type { PdfPage } from "../page.ts";
import type { StampOptions } from "../stamp.ts";
import type { TextStyle } from "../text.ts";

const ACTION = "stamp PDF";
const STAMP_OPTIONS: OptionNames<StampOptions> = {
  text: true,
  image: true,
  rotate: true,
  pages: true,
  position: true,
  size: true,
  angle: true,
  color: true,
  opacity: true,
  under: true,
  font: true,
  dropConformance: true,
  onSkipped: true,
};
const POSITIONS = "center top-left top top-right bottom-left bottom bottom-right".split(" ");
/** These lengths are in points. */
const MARGIN = 24;
const EDGE_TEXT_SIZE = 10;
const EDGE_IMAGE_WIDTH = 96;
const MAX_TEXT_SIZE = 120;
const HATCH_PERIOD = 2;
/** The largest part of the page that a stamp spans by default. */
const MAX_PAGE_RATIO = 0.7;
/** These are in font sizes. */
const LEADING = 1.2;
const BASELINE = 0.95;

/** What is stamped, measured at a size of 1 and drawn around the origin. */
interface Mark {
  readonly width: number;
  readonly height: number;
  readonly edgeSize: number;
  readonly maxSize: number;
  draw(size: number): void;
}

function createTextMark(page: PdfPage, text: string, style: TextStyle): Mark {
  const lines = text.split(/\r?\n/);
  const height = lines.length * LEADING;
  return {
    width: Math.max(...lines.map((line) => page.measureText(line, { ...style, size: 1 }))),
    height,
    edgeSize: EDGE_TEXT_SIZE,
    maxSize: MAX_TEXT_SIZE,
    draw(size): void {
      for (const [index, line] of lines.entries()) {
        const y = (index * LEADING + BASELINE - height / 2) * size;
        page.text(line, { ...style, size, x: 0, y, align: "center" });
      }
    },
  };
}

function createImageMark(page: PdfPage, image: PdfImage): Mark {
  const height = image.height / image.width;
  return {
    width: 1,
    height,
    edgeSize: EDGE_IMAGE_WIDTH,
    maxSize: Infinity,
    draw: (size) => page.image(image, { x: -size / 2, y: -size * height / 2, width: size }),
  };
}

/** Imitates `opacity` by clipping to thin stripes, for standards that forbid transparency. */
function drawHatched(page: PdfPage, opacity: number, draw: () => void): void {
  if (opacity === 1) return page.opacity(opacity, draw);
  const stripes = Array.from(
    { length: Math.ceil(page.height / HATCH_PERIOD) },
    (_, index) => `M0 ${index * HATCH_PERIOD}h${page.width}v${opacity * HATCH_PERIOD}H0z`,
  );
  page.clip({ path: stripes.join("") }, draw);
}

function drawMark(page: PdfPage, mark: Mark, options: StampOptions, isHatched: boolean): void {
  const { position = "center", angle = 0 } = options;
  const isCenter = position === "center";
  const cosine = Math.abs(Math.cos(angle * Math.PI / 180));
  const sine = Math.abs(Math.sin(angle * Math.PI / 180));
  const width = cosine * mark.width + sine * mark.height;
  const height = sine * mark.width + cosine * mark.height;
  const fittingSize = MAX_PAGE_RATIO * Math.min(page.width / width, page.height / height);
  const size = options.size ?? Math.min(fittingSize, isCenter ? mark.maxSize : mark.edgeSize);
  function getCenter(pageLength: number, length: number, start: string, end: string): number {
    const inset = Math.min(MARGIN, pageLength / 10) + length * size / 2;
    if (position.includes(start)) return inset;
    return position.includes(end) ? pageLength - inset : pageLength / 2;
  }
  const x = getCenter(page.width, width, "left", "right");
  const y = getCenter(page.height, height, "top", "bottom");
  const opacity = options.opacity ?? (isCenter ? 0.25 : 1);
  const draw = (): void =>
    page.transform({ translate: [x, y], rotate: angle }, () => mark.draw(size));
  if (isHatched) drawHatched(page, opacity, draw);
  else page.opacity(opacity, draw);
}

function validateStamp(file: OpenedPdf, options: StampOptions): void {
  validateOptions(ACTION, options, STAMP_OPTIONS);
  const { text = "", image, rotate, pages = [], position = "center", opacity = 1 } = options;
  validateType(ACTION, "text", text, "string");
  if (text && image) throwInvalidArgument(ACTION, "text", "absent if `image` is set", text);
  if (!text && !image && rotate === undefined) {
    throwInvalidArgument(ACTION, "text", "set, or else `image` or `rotate`", options.text);
  }
  if (!Array.isArray(pages)) throwInvalidArgument(ACTION, "pages", "an array of numbers", pages);
  for (const page of pages) validateInteger(ACTION, "pages", page, 1, file.pages.length);
  validateChoice(ACTION, "position", position, POSITIONS);
  validateNumber(ACTION, "opacity", opacity, 0, 1);
}

export async function stampPages(file: OpenedPdf, options: StampOptions): Promise<void> {
  validateStamp(file, options);
  const { text = "", rotate, color = "black", under, onSkipped } = options;
  const fonts = [options.font ?? []].flat() as PdfFont[];
  // Every standard requires embedded fonts.
  const embedsFonts = file.conformance.length > 0;
  const findFont = async (text: string): Promise<FontChoice> =>
    [...fonts, (await resolveFonts({ text, fonts, embedsFonts })).font.regular].flat();
  let { image } = options;
  if (image instanceof Uint8Array) {
    const svg = /^\W*</.test(new TextDecoder().decode(image.subarray(0, 64)))
      ? new TextDecoder().decode(image)
      : "";
    const needsFont = svg.includes("<text") && (embedsFonts || /[^\0-\xff]/.test(svg));
    image = await loadImage(image, {
      font: needsFont ? await findFont(svg) : undefined,
      onSkipped,
    });
  }
  // Gray is valid under every output intent, and prints with black alone.
  const style: TextStyle = { color: color === "black" ? { gray: 0 } : color };
  if (text) {
    style.font = await findFont(text);
    // A missing glyph is found before any page changes.
    createTextMark(new PdfDocument().addPage(), text, style);
  }
  const isHatched = !options.dropConformance &&
    file.conformance.some((claim) => /^PDF\/(A-1|X-[123])/.test(claim));
  for (const number of new Set(options.pages ?? file.pages.map((_, index) => index + 1))) {
    const target = file.pages[number - 1]!;
    if (rotate !== undefined) target.rotate(rotate);
    if (!text && !image) continue;
    const pageText = text.replaceAll("{page}", `${number}`)
      .replaceAll("{pages}", `${file.pages.length}`);
    target.draw((page) => {
      const mark = image ? createImageMark(page, image) : createTextMark(page, pageText, style);
      drawMark(page, mark, options, isHatched);
    }, { under });
  }
}
