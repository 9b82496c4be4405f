// The paper size, margins, columns, header and footer of a section's pages.
import { validateInteger, validateOptions } from "../../../_internal/validation.ts";
import { validateLength } from "../../_arguments.ts";
import { resolvePageSize } from "../../document/_page_size.ts";
import { createSlots, type Slot } from "./_header_footer.ts";
import { MARGIN_OPTIONS } from "../_option_names.ts";
import type { Theme } from "../theme/_theme.ts";
import type { Margins, PageContext } from "../blocks.ts";
import type { LayoutOptions } from "../options.ts";

const ACTION = "lay out page";

const DEFAULT_MARGIN = 64;
const A4_WIDTH = 595;
/** The margin that printers cannot reach, in points. */
const UNPRINTABLE_MARGIN = 14;
/** Between the body and a header or footer, in font sizes. */
const CLEARANCE = 1.3;

export type RunningKind = "header" | "footer";

export interface PlacedSlot {
  readonly kind: RunningKind;
  readonly slot: Slot;
  readonly y: number;
}

/** The vertical extent of one page's body, in points. */
export interface BodyExtent {
  readonly top: number;
  readonly height: number;
}

function validateColumnSize(points: number, dimension: string, theme: Theme): number {
  if (points >= theme.size) return points;
  throw new RangeError(
    `Cannot lay out the page: a column would be ${points.toFixed(0)} points ${dimension}; ` +
      `use a larger page, smaller margins or fewer columns`,
  );
}

function getMaxHeight(slots: readonly Slot[]): number {
  return Math.max(0, ...slots.map((slot) => slot.height));
}

export class PageGeometry {
  readonly paper: [number, number];
  readonly columnWidth: number;
  /** The left edge of each column, in reading order. */
  readonly columnEdges: number[];
  readonly #theme: Theme;
  readonly #left: number;
  readonly #bodyWidth: number;
  /** The slots of a header or footer that is not a function. */
  readonly #constantSlots: Partial<Record<RunningKind, Slot[]>> = {};

  constructor(readonly options: LayoutOptions, theme: Theme) {
    const { scale } = theme;
    this.#theme = theme;
    this.paper = resolvePageSize(options.size ?? "A4", !!options.landscape, scale);
    if (typeof options.margin === "object") validateOptions(ACTION, options.margin, MARGIN_OPTIONS);
    this.#left = this.#getMargin("left");
    this.#bodyWidth = this.paper[0] - this.#left - this.#getMargin("right");
    const count = validateInteger(ACTION, "columns", options.columns ?? 1, 1, 100);
    const gap = validateLength(ACTION, "columnGap", options.columnGap ?? theme.size * 2 / scale) *
      scale;
    const width = validateColumnSize((this.#bodyWidth - gap * (count - 1)) / count, "wide", theme);
    this.columnWidth = width;
    this.columnEdges = Array.from({ length: count }, (_, i) => this.#left + i * (width + gap));
    if (theme.direction === "rtl") this.columnEdges.reverse();
  }

  #getMargin(side: keyof Margins): number {
    const { margin } = this.options;
    const input = typeof margin === "object" ? margin[side] : margin;
    if (input !== undefined) return validateLength(ACTION, "margin", input) * this.#theme.scale;
    return DEFAULT_MARGIN * Math.min(1, Math.min(...this.paper) / A4_WIDTH);
  }

  /** `context` is `undefined` for an unnumbered page, for which no function is called. */
  #getSlots(kind: RunningKind, context: PageContext | undefined): Slot[] {
    const content = this.options[kind];
    if (typeof content === "function") {
      return createSlots(context && content(context), this.#theme, this.#left, this.#bodyWidth);
    }
    this.#constantSlots[kind] ??= createSlots(content, this.#theme, this.#left, this.#bodyWidth);
    return this.#constantSlots[kind];
  }

  #getRequiredMargin(slots: readonly Slot[]): number {
    const height = getMaxHeight(slots);
    return height && UNPRINTABLE_MARGIN + height + this.#theme.size * CLEARANCE;
  }

  /** Returns the extent between the margins, which grow to fit the header and the footer. */
  measureBody(context: PageContext | undefined): BodyExtent {
    const measureMargin = (side: keyof Margins, kind: RunningKind): number =>
      Math.max(this.#getMargin(side), this.#getRequiredMargin(this.#getSlots(kind, context)));
    const top = measureMargin("top", "header");
    const height = this.paper[1] - top - measureMargin("bottom", "footer");
    return { top, height: validateColumnSize(height, "high", this.#theme) };
  }

  /** Positions the header or the footer next to `body`. */
  placeSlots(kind: RunningKind, context: PageContext | undefined, body: BodyExtent): PlacedSlot[] {
    const slots = this.#getSlots(kind, context);
    const isHeader = kind === "header";
    const margin = isHeader ? body.top : this.paper[1] - body.top - body.height;
    const distance = this.#theme.size * CLEARANCE + getMaxHeight(slots) / 2;
    // A function can return taller content once the heading of the page is known.
    if (slots.length > 0 && distance + getMaxHeight(slots) / 2 > margin) {
      const length = Math.ceil(this.#getRequiredMargin(slots) / this.#theme.scale);
      throw new RangeError(
        `Cannot fit the ${kind} of page ${context?.pageNumber} in its margin; ` +
          `set \`margin.${isHeader ? "top" : "bottom"}\` to at least ${length}`,
      );
    }
    const middle = isHeader ? body.top - distance : body.top + body.height + distance;
    return slots.map((slot) => ({ kind, slot, y: middle - slot.height / 2 }));
  }
}
