// Block metrics that layout and measurement share.
import { validateOptions } from "../../../_internal/validation.ts";
import { LIST_ITEM_OPTIONS } from "../_option_names.ts";
import type { Block, ListItem, RichText } from "../blocks.ts";

export const MAX_DEPTH = 64;
// In font sizes.
export const HEADING_SIZES = [2, 1.5, 1.2, 1, 0.92, 0.85];
export const INDENT = 1.6;
export const GROUP_PADDING = 0.8;
export const ROW_GAP = 1.5;
/** The maximum fragment height in a cell or footnote, relative to the column. */
export const MAX_NESTED_HEIGHT_RATIO = 0.42;

export type NormalizedListItem = { text?: RichText; blocks?: Iterable<Block>; checked?: boolean };

export function normalizeListItem(item: ListItem): NormalizedListItem {
  if (typeof item !== "object" || item === null || Array.isArray(item)) {
    return { text: item as RichText };
  }
  const isSpan = typeof (item as NormalizedListItem).text === "string" || !("text" in item);
  if (isSpan && !("blocks" in item || "checked" in item)) return { text: item as RichText };
  validateOptions("lay out list item", item, LIST_ITEM_OPTIONS);
  return item as NormalizedListItem;
}
