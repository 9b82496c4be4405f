// Chooses the system's fonts for a document that names none, or names `"system"`.
import { isGranted, runtime } from "../../_internal/runtime/host.ts";
import { createSnapshot } from "../../_internal/snapshot.ts";
import { type ResolvedFonts, resolveFonts } from "../document/_font_resolution.ts";
import { embedsFonts } from "../document/_metadata.ts";
import { collectText, mayNeedSystemFonts, walkObjects } from "./_document_text.ts";
import type { Block } from "./blocks.ts";
import type { LayoutOptions } from "./options.ts";
import { recordOriginalNote } from "./theme/_footnotes.ts";

export type BlockSource = Iterable<Block> | AsyncIterable<Block>;

/** `"system"` draws all text in the system's fonts, and `"fallback"` only what Helvetica lacks. */
export function getFontMode(options: LayoutOptions): "system" | "fallback" | undefined {
  if (options.font !== undefined) return options.font === "system" ? "system" : undefined;
  if (embedsFonts(options)) return "system";
  return runtime !== "browser" && isGranted({ name: "read" }) ? "fallback" : undefined;
}

async function readAll<T>(
  source: Iterable<T> | AsyncIterable<T>,
  signal?: AbortSignal,
): Promise<T[]> {
  const items: T[] = [];
  for await (const item of source) {
    signal?.throwIfAborted();
    // A generator may reuse one array for every row.
    items.push(createSnapshot(item, recordOriginalNote));
  }
  return items;
}

/** Reads `source`, and each iterable of blocks, rows or items in it, into arrays. */
export async function materializeBlocks(
  source: BlockSource,
  signal?: AbortSignal,
): Promise<Block[]> {
  const blocks: Block[] = Array.isArray(source) ? source : await readAll(source, signal);
  for (const object of walkObjects(blocks) as Iterable<Record<string, Iterable<unknown>>>) {
    for (const key of ["blocks", "rows", "items"]) {
      const value = object[key];
      if (typeof value !== "object" || value === null || Array.isArray(value)) continue;
      object[key] = await readAll(value, signal);
    }
  }
  return blocks;
}

/** Resolves fonts for the text that it has been given so far. */
export class FontResolver {
  readonly #options: LayoutOptions;
  readonly #characters = new Set<string>();
  #code = "";

  constructor(options: LayoutOptions) {
    this.#options = options;
  }

  /** Returns new fonts, or `undefined` if `content` has no new character. */
  async addContent(content: object): Promise<ResolvedFonts | undefined> {
    const { text, code } = collectText(content);
    const { size } = this.#characters;
    // Markers of lists, and the ellipsis of a shortened header.
    for (const character of `${text}•–…`) this.#characters.add(character);
    this.#code = [...new Set(this.#code + code)].join("");
    if (this.#characters.size === size) return undefined;
    const { language, codeFont } = this.#options;
    return await resolveFonts({
      text: size === 0 ? `${text}•–…` : [...this.#characters].join(" ") + text,
      code: codeFont === undefined ? this.#code : "",
      language,
      embedsFonts: embedsFonts(this.#options),
      prefersSystem: getFontMode(this.#options) === "system",
    });
  }

  /** Yields the blocks of `source`, and calls `onChange` before each that needs further fonts. */
  async *watchBlocks(
    source: BlockSource,
    onChange: (fonts: ResolvedFonts) => void,
  ): AsyncGenerator<Block> {
    for await (const block of source) {
      const fonts = mayNeedSystemFonts(block) ? await this.addContent(block) : undefined;
      if (fonts) onChange(fonts);
      yield block;
    }
  }
}
