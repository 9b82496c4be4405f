// Selects the source and size of an `img`, for a light color scheme.
import { createPdfImage, getImageXObject } from "../images/_image_xobject.ts";
import type { PdfImage } from "../images/image.ts";
import type { InlineImage } from "../layout/blocks.ts";
import { type Element, listElements } from "./_tree.ts";

const DARK_ONLY = /#gh-dark-mode-only$/;

const getFirstUrl = (srcset = ""): string => srcset.trim().split(/\s/)[0]!.replace(/,$/, "");

/** Returns `""` if there is no source, and `undefined` for an image of the dark scheme. */
export function getImageSource({ attributes }: Element, parent: Element): string | undefined {
  const light = parent.name !== "picture" ? undefined : listElements(parent.children)
    .find(({ attributes: { media = "" } }) => /prefers-color-scheme:\s*light/.test(media));
  const source = getFirstUrl(light?.attributes.srcset) || attributes.src?.trim() ||
    getFirstUrl(attributes.srcset);
  return DARK_ONLY.test(source) || DARK_ONLY.test(parent.attributes.href ?? "")
    ? undefined
    : source;
}

/** Parses a percentage in a `width` attribute. */
export function parsePercentage(length = ""): `${number}%` | undefined {
  const ratio = /%\s*$/.test(length) ? parseFloat(length) : 0;
  return ratio >= 0.01 ? `${Math.min(ratio, 100)}%` : undefined;
}

function parsePixels(length = ""): number {
  const pixels = parseFloat(length);
  return pixels >= 0.01 && !length.includes("%") ? Math.min(pixels, 1e6) : Infinity;
}

/** The pixel size is set on the image, since a block's lengths depend on the document's unit. */
export function createInlineImage(image: PdfImage, { attributes }: Element): InlineImage {
  const width = parsePercentage(attributes.width);
  if (width) return { image, width };
  const k = Math.min(
    parsePixels(attributes.width) / image.width,
    parsePixels(attributes.height) / image.height,
  );
  if (k === Infinity || k === 1) return { image };
  return {
    image: createPdfImage(getImageXObject(image), {
      width: image.width * k,
      height: image.height * k,
    }),
  };
}
