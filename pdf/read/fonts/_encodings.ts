// The text of each code in the encodings that simple fonts start from.
import { getStandardEncoding } from "../../fonts/_standard_data.ts";

/** By code. A code without a glyph has no entry. */
export type Encoding = readonly (string | undefined)[];

const ASCII = String.fromCharCode(...Array.from({ length: 95 }, (_, i) => 32 + i));
const LATIN_1 = String.fromCharCode(...Array.from({ length: 96 }, (_, i) => 160 + i));
const STANDARD_LOW = ASCII.replace("'", "’").replace("`", "‘");
/** From code 161 on, with a space for each gap. */
const STANDARD_HIGH = "¡¢£⁄¥ƒ§¤'“«‹›ﬁﬂ –†‡· ¶•‚„”»…‰ ¿ `´ˆ˜¯˘˙¨ ˚¸ ˝˛ˇ—                " +
  "Æ ª    ŁØŒº     æ   ı  łøœß";

/** The codes from 32 on. */
function encoding(chars: string): Encoding {
  return [
    ...new Array(32),
    ...[...chars].map((char, i) => i > 0 && char === " " ? undefined : char),
  ];
}

export const STANDARD: Encoding = encoding(STANDARD_LOW + " ".repeat(34) + STANDARD_HIGH);
export const WINDOWS: Encoding = encoding(`${ASCII}•€•‚ƒ„…†‡ˆ‰Š‹Œ•Ž••‘’“”•–—˜™š›œ•žŸ${LATIN_1}`);
export const MAC: Encoding = encoding(
  `${ASCII} ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü†°¢£§•¶ß®©™´¨≠ÆØ∞±≤≥¥µ∂∑∏π∫ªºΩæø` +
    "¿¡¬√ƒ≈∆«»…\xa0ÀÃÕŒœ–—“”‘’÷◊ÿŸ⁄¤‹›ﬁﬂ‡·‚„‰ÂÊÁËÈÍÎÏÌÓÔ\uf8ffÒÚÛÙıˆ˜¯˘˙˚¸˝˛ˇ",
);

/** The text of the CFF standard strings that text fonts use. */
export const CFF_STANDARD_STRINGS: Encoding = Object.assign(
  [
    undefined,
    ...STANDARD_LOW,
    ...STANDARD_HIGH.replaceAll(" ", ""),
    ..."¹¬µ™Ð½±Þ¼÷¦°þ¾²®−ð×³©ÁÂÄÀÅÃÇÉÊËÈÍÎÏÌÑÓÔÖÒÕŠÚÛÜÙÝŸŽáâäàåãçéêëèíîïìñóôöòõšúûüùýÿž",
  ],
  { 266: "ﬀ", 267: "ﬃ", 268: "ﬄ" },
);

export function getSymbolEncoding(font: "Symbol" | "ZapfDingbats"): Encoding {
  const texts: string[] = [];
  for (const [point, [code]] of getStandardEncoding(font)) {
    texts[code] ??= String.fromCodePoint(Number(point));
  }
  return texts;
}
