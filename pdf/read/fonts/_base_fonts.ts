import type { StandardFontName } from "../../fonts/font.ts";

/** The one of the 14 fonts that a reader would show for a font of this name. */
export function findNearestBaseFont(name: string): StandardFontName {
  if (/^([A-Z]{6}\+)?Symbol(MT)?(,|$)/.test(name)) return "Symbol";
  if (/Dingbats|^ZaDb$/.test(name)) return "ZapfDingbats";
  const bold = /bold|^(He|Co|Ti)B[oIO]$/i.test(name) ? "Bold" : "";
  const slanted = /italic|oblique|^Ti.?It?$/i.test(name);
  if (/^Ti..$|times|roman|minion|georgia|garamond|(?<!sans.?)serif/i.test(name)) {
    return `Times-${bold + (slanted ? "Italic" : "") || "Roman"}` as StandardFontName;
  }
  const style = bold + (slanted ? "Oblique" : "");
  const family = /^Co..$|courier|mono(?!type)/i.test(name) ? "Courier" : "Helvetica";
  return (style ? `${family}-${style}` : family) as StandardFontName;
}
