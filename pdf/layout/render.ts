import { concatBytes } from "../../_internal/bytes.ts";
import { createSnapshot } from "../../_internal/snapshot.ts";
import { validateOptions } from "../../_internal/validation.ts";
import { BlockLayout } from "./blocks/_block_layout.ts";
import { TableOfContents } from "./blocks/_table_of_contents.ts";
import { Paginator } from "./pagination/_paginator.ts";
import { recordOriginalNote } from "./theme/_footnotes.ts";
import { LAYOUT_OPTIONS } from "./_option_names.ts";
import { mayNeedSystemFonts } from "./_document_text.ts";
import { type BlockSource, FontResolver, getFontMode, materializeBlocks } from "./_system_fonts.ts";
import { Pages } from "./pagination/_pages.ts";
import { Theme } from "./theme/_theme.ts";
import type { Block } from "./blocks.ts";
import type { LayoutOptions } from "./options.ts";

/** The maximum time between two yields to the event loop. */
const MAX_BUSY_MS = 50;

/** Yields the file in chunks, and `undefined` at each other cancellation point. */
async function* generateChunks(
  blocks: Iterable<Block> | AsyncIterable<Block>,
  theme: Theme,
  pages: Pages,
): AsyncGenerator<Uint8Array<ArrayBuffer> | undefined> {
  await pages.start();
  const paginator = new Paginator(pages, theme);
  const contents = new TableOfContents(blocks, pages);
  const { columnWidth: width, tag } = pages;
  const frame = { x: 0, width, bands: [], paint: theme.paint, depth: 0, lists: 0, tag };
  for await (
    const _ of new BlockLayout(theme, paginator, pages, contents).layOutBlocks(blocks, frame)
  ) {
    yield pages.takeBytes();
  }
  paginator.breakPage();
  for (const _ of contents.finish(frame, theme, paginator)) yield pages.takeBytes();
  yield* pages.finish();
}

/** Resolves the system's fonts, and then yields as `generateChunks` does. */
async function* generateWithSystemFonts(
  source: BlockSource,
  options: LayoutOptions,
): AsyncGenerator<Uint8Array<ArrayBuffer> | undefined> {
  const { header, footer, codeFont, signal } = options;
  const isSystem = getFontMode(options) === "system";
  const blocks = isSystem ? await materializeBlocks(source, signal) : source;
  const resolver = new FontResolver(options);
  const fonts = (await resolver.addContent({ blocks, header, footer }))!;
  const resolvedOptions = { ...options, font: fonts.font, codeFont: codeFont ?? fonts.codeFont };
  const theme = new Theme(resolvedOptions);
  const pages = new Pages(resolvedOptions, theme);
  yield* generateChunks(watchFonts(blocks, resolver, theme, options), theme, pages);
}

/** Makes `theme` follow the fonts that the blocks of an iterator need. */
function watchFonts(
  blocks: BlockSource,
  resolver: FontResolver,
  theme: Theme,
  options: LayoutOptions,
): BlockSource {
  const isIterator = !Array.isArray(blocks) && typeof blocks === "object" && blocks !== null &&
    (Symbol.iterator in blocks || Symbol.asyncIterator in blocks);
  if (!isIterator) return blocks;
  return resolver.watchBlocks(blocks, ({ font, codeFont }) => {
    theme.replaceFonts(font, options.codeFont ?? codeFont);
  });
}

/** Throws at once for invalid options, unless fonts must be loaded first. */
function startLayout(
  blocks: BlockSource,
  options: LayoutOptions,
): AsyncGenerator<Uint8Array<ArrayBuffer> | undefined> {
  const mode = getFontMode(options);
  const theme = new Theme(options);
  if (mode === "system" || (mode && mayNeedSystemFonts([options.header, options.footer, blocks]))) {
    return generateWithSystemFonts(blocks, options);
  }
  const source = mode ? watchFonts(blocks, new FontResolver(options), theme, options) : blocks;
  return generateChunks(source, theme, new Pages(options, theme));
}

/**
 * Lays out blocks as a PDF, one page at a time. It pulls blocks and rows only as the consumer reads
 * bytes, closes their iterators when it is cancelled, and fails with their error if they throw.
 *
 * ```ts
 * import { streamPdf } from "@plinth/std/pdf";
 * import assert from "node:assert/strict";
 *
 * const body = streamPdf([{ type: "table", header: ["Item", "Sum"], rows: [["Tea", 4.5]] }]);
 * const response = new Response(body, { headers: { "content-type": "application/pdf" } });
 * assert.match(await response.text(), /^%PDF/);
 * ```
 */
export function streamPdf(
  blocks: Iterable<Block> | AsyncIterable<Block>,
  options: LayoutOptions = {},
): ReadableStream<Uint8Array<ArrayBuffer>> {
  validateOptions("render PDF", options, LAYOUT_OPTIONS);
  options = createSnapshot(options);
  const { signal } = options;
  const chunks = startLayout(createSnapshot(blocks, recordOriginalNote), options);
  let stopped = false;
  let pulling = false;
  let lastYieldTime = performance.now();
  let onAbort: () => void;

  async function stop(): Promise<void> {
    stopped = true;
    signal?.removeEventListener("abort", onAbort);
    const closed = chunks.return(undefined);
    // A stalled source closes only when it resumes, so that is not awaited.
    if (pulling) closed.catch(() => {});
    else await closed;
  }

  return new ReadableStream(
    {
      start(controller): void {
        onAbort = (): void => {
          const fail = (): void => controller.error(signal!.reason);
          stop().then(fail, fail);
        };
        if (signal?.aborted) onAbort();
        else signal?.addEventListener("abort", onAbort);
      },
      async pull(controller): Promise<void> {
        pulling = true;
        try {
          if (performance.now() - lastYieldTime > MAX_BUSY_MS) {
            await new Promise((resolve) => setTimeout(resolve));
            lastYieldTime = performance.now();
          }
          while (!stopped) {
            const { done, value } = await chunks.next();
            if (stopped) return;
            if (value !== undefined) return controller.enqueue(value);
            if (done) return controller.close(), await stop();
          }
        } catch (error) {
          await stop();
          throw error;
        } finally {
          pulling = false;
        }
      },
      cancel: stop,
    },
    { highWaterMark: 0 },
  );
}

/**
 * Lays out `blocks` as a PDF in memory.
 *
 * @param blocks Arrays are copied at the call. Other iterables are read once.
 * @returns The bytes of the file.
 * @throws {MissingGlyphError} If no font has a character, unless `onMissingGlyph` is set.
 */
export async function renderPdf(
  blocks: Iterable<Block> | AsyncIterable<Block>,
  options: LayoutOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  return concatBytes(await Array.fromAsync(streamPdf(blocks, options)));
}
