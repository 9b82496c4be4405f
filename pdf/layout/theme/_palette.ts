// The colors and decorations of each theme.
import { BLACK, resolveColor, type ResolvedPaint } from "../../graphics/_paint.ts";

export interface Palette {
  readonly text: ResolvedPaint;
  /** Quotations, captions, headers and footers. */
  readonly muted: ResolvedPaint;
  readonly link: ResolvedPaint;
  readonly rule: ResolvedPaint;
  /** The background of code blocks and table headers. */
  readonly background: ResolvedPaint;
  /** The background of inline code. */
  readonly codeTint?: ResolvedPaint;
  /** The default `lineHeight`. */
  readonly lineHeight: number;
  /** The relative size of inline code, since monospaced glyphs look larger. */
  readonly codeScale: number;
  /** The corner radius of a code block, in font sizes. */
  readonly radius: number;
  /** The indent of a wrapped line of code, in font sizes. */
  readonly codeHang: number;
  /** The deepest heading level that has a rule below it. */
  readonly ruledHeadings: number;
  /** Whether tables have cell borders, and shrink to their content. */
  readonly grid: boolean;
}

export const PALETTES: Readonly<Record<"plain" | "github", Palette>> = {
  plain: {
    text: BLACK,
    muted: resolveColor({ gray: 0.35 }),
    link: resolveColor("#0b57a4"),
    rule: resolveColor({ gray: 0.8 }),
    background: resolveColor({ gray: 0.95 }),
    lineHeight: 1.4,
    codeScale: 0.94,
    radius: 0,
    codeHang: 0,
    ruledHeadings: 0,
    grid: false,
  },
  github: {
    text: resolveColor("#16191d"),
    muted: resolveColor("#545d68"),
    link: resolveColor("#0a5fc4"),
    rule: resolveColor("#d0d7de"),
    background: resolveColor("#f4f6f8"),
    codeTint: resolveColor("#edf0f3"),
    lineHeight: 1.46,
    codeScale: 0.88,
    radius: 0.35,
    codeHang: 1.2,
    ruledHeadings: 2,
    grid: true,
  },
};
