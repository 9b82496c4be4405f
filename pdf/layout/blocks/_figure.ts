import { validateChoice } from "../../../_internal/validation.ts";
import { createSpacing } from "../../text/_leading.ts";
import { breakLines } from "../../text/_line_breaking.ts";
import { SIDES } from "../../text/_text_style.ts";
import { getImageXObject } from "../../images/_image_xobject.ts";
import type { LayoutContext } from "../_fragment_sink.ts";
import { formatFigureAttributes, validateDescription } from "../theme/_structure_roles.ts";
import {
  collectNotes,
  createLineFragments,
  drawEntries,
  type Fragment,
  type Frame,
  sumHeights,
} from "../_fragment.ts";
import { getRequestedHeight, segmentRichText } from "../_spans.ts";
import { parseLinkTarget } from "../theme/_theme.ts";
import type { ImageBlock } from "../blocks.ts";

const ACTION = "lay out image";

/**
 * The minimum height, relative to the column, to which an oversized image shrinks to fit a page.
 */
const MIN_HEIGHT_RATIO = 0.6;

/** Lays out an image and its caption as one fragment. */
export async function layOutImage(
  block: ImageBlock,
  frame: Frame,
  context: LayoutContext,
): Promise<void> {
  const { theme, sink } = context;
  const { image, caption = "" } = block;
  const xObject = getImageXObject(image);
  const align = validateChoice(
    ACTION,
    "align",
    block.align ?? SIDES.find((side) => side === frame.align) ?? "center",
    SIDES,
  );
  const link = block.link === undefined ? undefined : parseLinkTarget(block.link);
  const ratio = image.width / image.height;
  const requested = getRequestedHeight(block, frame.width, theme);

  const style = theme.createStyle(theme.size * 0.85, theme.palette.muted);
  const wrapped = breakLines(
    segmentRichText(caption, style, { theme, width: frame.width, height: sink.height / 8 }),
    frame.width,
  );
  const group = wrapped.length > 0 ? frame.tag?.child("Div") : undefined;
  const linkTag = link && (group ?? frame.tag)?.child("Link");
  const parent = linkTag ?? group ?? frame.tag;
  const alt = parent && block.alt !== ""
    ? validateDescription(block.alt, 'pass alt, which is "" for a decorative image')
    : undefined;
  const figure = alt === undefined ? undefined : parent!.child("Figure", { alt });
  const tag = group?.child("Caption");
  group?.release();
  await context.layOutFootnotes();
  const spacing = theme.resolveSpacing(
    wrapped,
    createSpacing(style.size * theme.lineHeight, style.size),
  );
  const lines = createLineFragments(wrapped, frame, { spacing, align, tag });
  // The rest of a very long caption is paginated as ordinary lines.
  const captionEntries = lines.splice(0, Math.floor(sink.height / 4 / spacing.leading)).map((
    fragment,
  ) => ({
    fragment,
    space: 0,
  }));
  const gap = captionEntries.length > 0 ? style.size / 2 : 0;
  const below = gap + sumHeights(captionEntries);

  const createFragment = (height: number): Fragment => ({
    frame,
    height: height + below,
    keepWithNext: false,
    notes: collectNotes(captionEntries),
    draw(canvas, edge, y): void {
      const width = height * ratio;
      const x = edge + frame.x + (frame.width - width) * SIDES.indexOf(align) / 2;
      const drawImage = (): void => canvas.image(xObject, x, y, width, height);
      if (figure) {
        figure.attributes = formatFigureAttributes(canvas, { x, y, width, height });
        canvas.drawTagged(figure, drawImage);
      } else canvas.drawArtifact(drawImage);
      if (link) canvas.link(x, y, width, height, link, alt, linkTag);
      if (canvas.needsMarks) linkTag?.release();
      drawEntries(canvas, captionEntries, edge, y + height + gap);
    },
  });
  const height = Math.min(requested, frame.width / ratio);
  const minHeight = Math.min(height, sink.height * MIN_HEIGHT_RATIO) + below;
  const split = (availableHeight: number): [Fragment] | undefined =>
    availableHeight >= minHeight ? [createFragment(availableHeight - below)] : undefined;
  sink.add({ ...createFragment(height), minHeight, split });
  for (const line of lines) sink.add(line);
}
