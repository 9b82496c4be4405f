// Groups a text's characters by script, and detects the language of its ideographs.
import { formatValue } from "../../../_internal/format_value.ts";
import { getScript } from "../_unicode.ts";

/** Page numbers and bullets are drawn in the same fonts as the text. */
const ALWAYS = String.fromCharCode(...Array.from({ length: 94 }, (_, i) => 33 + i));
const EMOJI =
  /\p{Emoji_Presentation}(?!\ufe0e)|\p{Emoji}(?=[\ufe0f\u20e3\p{Emoji_Modifier}])|\u20e3/gu;
const IDEOGRAPHIC = /[\p{sc=Han}\p{sc=Bopomofo}\u3000-\u30ff\u31f0-\u33ff\uff00-\uff9f]/u;
const LAST = ["Other", "Emoji", ""];
const INVISIBLE = /[\s\p{Cc}\p{Cs}\p{Default_Ignorable_Code_Point}]/u;

/** Characters that should come from one font. */
export interface ScriptRequirement {
  /** A script's name, `"Han"` for ideographs and kana, `"Emoji"`, or `""` for signs. */
  readonly script: string;
  readonly points: readonly number[];
}

/** Latin comes first. Rare scripts and signs come last, since their fonts have a little of all. */
export function groupByScript(text: string): ScriptRequirement[] {
  const toCodePoints = (chars: Iterable<string>): number[] =>
    Array.from(chars, (char) => char.codePointAt(0)!);
  const local = new Set(ALWAYS + text.replace(EMOJI, "") + "•–");
  const groups = Map.groupBy([...local].filter((char) => !INVISIBLE.test(char)), (char) => {
    if (char <= "~") return "Latin";
    return IDEOGRAPHIC.test(char) ? "Han" : getScript(char);
  });
  groups.set("Emoji", [...new Set(text.match(EMOJI))]);
  return [...[...groups.keys()].filter((script) => !LAST.includes(script)), ...LAST]
    .map((script) => ({ script, points: toCodePoints(groups.get(script) ?? []) }));
}

/** The regional glyph variants of ideographs. */
export type HanStyle = "Hans" | "Hant" | "HK" | "Jpan" | "Kore";

export function parseLocale(language: string | undefined): Intl.Locale | undefined {
  try {
    return language ? new Intl.Locale(language.replace("_", "-")).maximize() : undefined;
  } catch (cause) {
    throw new RangeError(
      'Cannot find system fonts: `language` must be a BCP 47 tag, such as "de" or ' +
        `"zh-Hans", received ${formatValue(language)}`,
      { cause },
    );
  }
}

/** The national character sets: their encoding, and the ranges of their first and second bytes. */
const CHARACTER_SETS = [
  ["Hans", "gbk", 0xb0, 0xf7, 0xa1],
  ["Hant", "big5", 0xa4, 0xf9, 0x40],
  ["Jpan", "euc-jp", 0xb0, 0xf4, 0xa1],
] as const;

export function detectHanStyle(text: string, locale: Intl.Locale | undefined): HanStyle {
  const { script = "", region = "" } = locale ?? {};
  if (script === "Hant" && ["HK", "MO"].includes(region)) return "HK";
  if (["Hans", "Hant", "Jpan", "Kore"].includes(script)) return script as HanStyle;
  const count = (pattern: RegExp): number => text.length - text.replace(pattern, "").length;
  const kana = count(/[\u3041-\u3096\u30a1-\u30fa]/g);
  const hangul = count(/[\uac00-\ud7a3]/g);
  const ideographs = text.replace(/[^\u4e00-\u9fff]+/g, "");
  // A quotation does not change the language of a long text.
  if (kana * 5 > ideographs.length) return "Jpan";
  if (hangul > ideographs.length) return "Kore";
  const distinct = [...new Set(ideographs)];
  const missing = CHARACTER_SETS.map(([, encoding, firstRow, lastRow, firstCell]) => {
    const bytes: number[] = [];
    for (let row = firstRow; row <= lastRow && distinct.length > 0; row++) {
      for (let cell = firstCell; cell < 0xff; cell++) bytes.push(row, cell);
    }
    const known = new Set(new TextDecoder(encoding).decode(new Uint8Array(bytes)));
    return distinct.filter((char) => !known.has(char)).length;
  });
  return CHARACTER_SETS[missing.indexOf(Math.min(...missing))]![0];
}
