// The images that a page shows.
import { encodePng } from "../../../_internal/png/encode.ts";
import type { PdfPageImage } from "../../opened.ts";
import { Stream } from "../../syntax/objects/_objects.ts";
import type { Store } from "../../syntax/reader/_store.ts";
import type { PageNode } from "../_page_tree.ts";
import { interpretPage } from "../text/_interpret_page.ts";
import { toPageBounds } from "../text/_text_runs.ts";
import { createImageFile, findImageCodec } from "./_containers.ts";
import { decodePixels } from "./_samples.ts";

const INLINE_KEYS: ReadonlyMap<string, string> = new Map(Object.entries({
  BPC: "BitsPerComponent",
  CS: "ColorSpace",
  D: "Decode",
  DP: "DecodeParms",
  F: "Filter",
  H: "Height",
  IM: "ImageMask",
  W: "Width",
}));

function expandInlineKeys(image: Stream): Stream {
  if (image.dict.has("Subtype")) return image;
  const entries = image.dict.entries().map(([key, value]) =>
    [INLINE_KEYS.get(key) ?? key, value] as const
  );
  return new Stream(new Map(entries), image.data);
}

export async function extractPageImages(store: Store, pageNode: PageNode): Promise<PdfPageImage[]> {
  const { graphics } = await interpretPage(store, pageNode, true);
  return graphics.images.map((placed) => {
    const image = expandInlineKeys(placed.stream);
    const codec = findImageCodec(store, image);
    return {
      ...toPageBounds(placed, 0),
      type: codec ?? "image/png",
      bytes: () =>
        codec
          ? createImageFile(store, image, codec)
          : encodePng(decodePixels(store, image, placed.resources)),
    };
  });
}
