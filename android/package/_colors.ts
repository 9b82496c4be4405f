// The background behind the pages in dark mode.
import { toLatin1 } from "../../_internal/runtime/encoding.ts";

/** Chromium's `Canvas` color in a dark color scheme. */
const DARK_CANVAS = 0x121212;
const DARK_SCHEME_META = /<meta(?=[^>]*\bname\s*=\s*["']?color-scheme\b)[^>]*\bdark\b/i;
const DARK_SCHEME_PROPERTY = /(?<![\w-])color-scheme\s*:[\w\s]*\bdark\b/i;

export function isLightColor(rgb: number): boolean {
  return 0.299 * (rgb >> 16) + 0.587 * (rgb >> 8 & 255) + 0.114 * (rgb & 255) > 140;
}

/** Dark only if the pages declare a dark color scheme, since any other page has black text. */
export function getNightBackground(
  background: number,
  files: ReadonlyMap<string, Uint8Array>,
): number {
  if (!isLightColor(background)) return background;
  const declaresDark = (content: Uint8Array): boolean => {
    const text = toLatin1(content);
    return DARK_SCHEME_META.test(text) || DARK_SCHEME_PROPERTY.test(text);
  };
  const getContents = (pattern: RegExp): Uint8Array[] =>
    [...files].filter(([path]) => pattern.test(path)).map(([, content]) => content);
  const isDark = getContents(/\.html?$/i).every(declaresDark) ||
    getContents(/\.css$/i).some(declaresDark);
  return isDark ? DARK_CANVAS : background;
}
