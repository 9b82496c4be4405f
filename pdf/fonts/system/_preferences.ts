// Ranks installed fonts for a script. The lists name the fonts of Linux, macOS and Windows.
import type { HanStyle } from "./_script_coverage.ts";
import type { InstalledFace } from "./_font_metadata.ts";

export interface FontQuery {
  readonly script: string;
  readonly monospace: boolean;
  readonly hanStyle: HanStyle;
  /** The language without its region, such as `"ur"`. */
  readonly language: string | undefined;
}

const SANS = "Noto Sans|Helvetica Neue|Segoe UI|Roboto|Arial|Liberation Sans|DejaVu Sans|Helvetica";
const MONOSPACE = "DejaVu Sans Mono|Menlo|Consolas|Noto Sans Mono|Liberation Mono|Courier New";
const HAN: Readonly<Record<HanStyle, string>> = {
  Hans: ".* Sans.* SC|Source Han Sans CN|PingFang SC|Hiragino Sans GB|Heiti SC|Microsoft YaHei|" +
    "SimHei|WenQuanYi .*|SimSun|.* SC",
  Hant: ".* Sans.* T[CW]|PingFang TC|Heiti TC|Microsoft JhengHei|P?MingLiU|.* TC",
  HK: ".* Sans.* H[KC]|PingFang HK|.* Sans.* TC|Heiti TC|Microsoft JhengHei|.* HK",
  Jpan: ".* Sans.* JP|Source Han Sans|Hiragino Sans|Hiragino Kaku .*|Yu Gothic|Meiryo|" +
    "(IPA|Takao|VL |MS ).*Gothic|.* JP",
  Kore: ".* Sans.* KR?|Apple SD Gothic Neo|Malgun Gothic|Nanum ?Gothic|.* KR",
};
const SPECIAL: Readonly<Record<string, string>> = {
  Arabic: "Noto Sans Arabic|Noto Naskh Arabic|Geeza Pro",
  Emoji: "Apple Color Emoji|Segoe UI Emoji|Noto Color Emoji|.*moji.*",
  "": "Noto Sans Symbols ?2?|Noto Sans Math|Segoe UI Symbol|Apple Symbols|DejaVu Sans|Symbola",
};
const NASTALIQ = ".*Nastal[ie]+q.*|Urdu Typesetting";

/** Families, as patterns, the best first. */
function listPreferredFamilies({ script, monospace, hanStyle, language }: FontQuery): RegExp[] {
  const local = script === "Han" ? HAN[hanStyle] : script === "Hangul" ? HAN.Kore : SPECIAL[script];
  const lists = [
    script === "Arabic" && language === "ur" && NASTALIQ,
    monospace && script !== "Emoji" && MONOSPACE,
    script === "" && SANS.split("|")[0],
    local,
    script && `Noto Sans ${script}|Kohinoor ${script}|${script} Sangam MN`,
    SANS,
    "Nirmala UI|Leelawadee UI|Ebrima|Thonburi",
    script && `.*${script}.*`,
    "Noto Sans (?!Math|Symbols|Display).*|.*Sans.*|.*Gothic.*",
    // These cover every character, with low quality.
    "(?!.*(Unifont|Fallback)).*",
  ];
  return lists.flatMap((list) => list ? list.split(/\|(?![^(]*\))/) : [])
    .map((family) => new RegExp(`^${family}$`, "i"));
}

/** How far a face is from a plain one of this weight and slant. */
export function getStyleDistance(face: InstalledFace, weight: number, italic: boolean): number {
  return Math.abs(face.weight - weight) + Math.abs(face.width - 5) * 400 +
    (face.italic === italic ? 0 : 2000);
}

/** The faces that could serve, the best first. */
export function rankFaces(faces: readonly InstalledFace[], query: FontQuery): InstalledFace[] {
  const patterns = [...listPreferredFamilies(query), /(?:)/];
  const emoji = query.script === "Emoji";
  // Apple hides its interface fonts behind a dot, and Last Resort has only labelled boxes.
  const scored = faces.filter(({ family }) => !/^\.|Last ?Resort|Adobe Blank/i.test(family))
    .map((face) => ({
      face,
      score: [
        Number(face.color !== emoji),
        Number(getStyleDistance(face, 400, false) >= 200),
        Number(face.monospace && !query.monospace),
        patterns.findIndex((pattern) => pattern.test(face.family)),
        Number(face.monospace !== query.monospace),
        getStyleDistance(face, 400, false),
        face.family.length,
      ],
    }));
  return scored.sort((a, b) => a.score.reduce((order, value, i) => order || value - b.score[i]!, 0))
    .map(({ face }) => face);
}
