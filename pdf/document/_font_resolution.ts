// Combines the caller's fonts, a base font, and the system's fonts for the characters that they lack.
import { isNotGranted, runtime } from "../../_internal/runtime/host.ts";
import type { FontFamily, PdfFont, StandardFontName } from "../fonts/font.ts";
import { systemFonts } from "../fonts/system/system_fonts.ts";
import { PdfDocument } from "./document.ts";

export interface FontRequest {
  /** All the text to draw. */
  readonly text: string;
  /** The part of it that is code. */
  readonly code?: string;
  /** The caller's faces, which come first. */
  readonly fonts?: readonly PdfFont[];
  readonly language?: string;
  readonly monospace?: boolean;
  /** Whether base fonts are ruled out, since they cannot be embedded. */
  readonly embedsFonts?: boolean;
  /** Whether the system's font comes before the base font, even for ASCII. */
  readonly prefersSystem?: boolean;
  /** Whether all code gets a system font, since Courier is faint beside Helvetica. */
  readonly replacesCourier?: boolean;
}

export interface ResolvedFonts {
  readonly font: FontFamily;
  readonly codeFont?: FontFamily;
}

type Face = PdfFont | StandardFontName;

const ASCII = String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index));
const STYLES = ["regular", "bold", "italic", "boldItalic"] as const;

function createFamily(getFaces: (style: typeof STYLES[number]) => Face[]): FontFamily {
  const [regular = [], bold, italic, boldItalic] = STYLES.map(getFaces);
  return { regular, bold, italic, boldItalic };
}

/** Gives each style the nearest face of each typeface, in the order of `fonts`. */
function groupByStyle(fonts: readonly PdfFont[]): FontFamily {
  return createFamily((style) => {
    const isBold = style.startsWith("bold");
    const isItalic = /italic/i.test(style);
    // A face that is too light can be emboldened, but one that is too heavy stays so.
    const getDistance = ({ bold, italic }: PdfFont): number =>
      (bold === isBold ? 0 : bold ? 8 : 2) + (italic === isItalic ? 0 : italic ? 4 : 1);
    return fonts.filter((font) => {
      const siblings = fonts.filter(({ name }) => name.split("-")[0] === font.name.split("-")[0]);
      return getDistance(font) === Math.min(...siblings.map(getDistance));
    });
  });
}

/** Returns one list of fallbacks. A base font stands for all of its family. */
function chainFamilies(...families: (FontFamily | StandardFontName | undefined)[]): FontFamily {
  return createFamily((style) =>
    families.flatMap((family) => typeof family === "string" ? family : family?.[style] ?? [])
  );
}

function filterFaces(
  family: FontFamily | undefined,
  predicate: (face: Face, index: number) => boolean,
): FontFamily | undefined {
  const result = createFamily((style) => [family?.[style] ?? []].flat().filter(predicate));
  return [result.regular].flat().length > 0 ? result : undefined;
}

function isEmbeddable(face: Face): boolean {
  return typeof face !== "string";
}

function findMissingCharacters(family: FontFamily, text: string): string[] {
  const characters = new Set(text.match(/[ -~]\p{M}+|[^\s -~]\p{M}*|[^\S\t-\r ]/gu));
  if (characters.size === 0) return [];
  const missing: string[] = [];
  new PdfDocument().addPage().measureText([...characters].join(" "), {
    font: family.regular,
    onMissingGlyph(character): string {
      missing.push(character);
      return "";
    },
  });
  return missing;
}

/** In a browser, or without the permission to read, the system has no fonts. */
async function findSystemFonts(
  ...[text, options]: Parameters<typeof systemFonts>
): Promise<FontFamily | undefined> {
  try {
    return runtime === "browser" ? undefined : await systemFonts(text, options);
  } catch (error) {
    if (!isNotGranted(error)) throw error;
  }
}

/** Returns only the first monospaced font, so that the body's fonts are its fallback. */
async function findCodeFont(): Promise<FontFamily | undefined> {
  return filterFaces(await findSystemFonts("", { monospace: true }), (_, index) => index === 0);
}

async function resolveEmbeddedFonts(request: FontRequest): Promise<ResolvedFonts> {
  const { text, code, fonts = [], language, monospace } = request;
  const custom = groupByStyle(fonts);
  const isCovered = fonts.some((font) => font.has(ASCII)) &&
    findMissingCharacters(custom, text).length === 0;
  const [system, codeFont] = await Promise.all([
    isCovered ? undefined : findSystemFonts(text, { language, monospace }),
    code ? findCodeFont() : undefined,
  ]);
  const font = chainFamilies(custom, filterFaces(system, isEmbeddable));
  if (![font.regular].flat().some((face) => (face as PdfFont).has("0"))) {
    const message = "Cannot embed a font: the system has no font to embed, or reading is not " +
      "allowed; install one, or pass `font`";
    throw Object.assign(new TypeError(message), { code: "ERR_NO_FONT", option: "font" });
  }
  return { font, codeFont: filterFaces(codeFont, isEmbeddable) };
}

/** Returns the fonts for a text. It loads the system's only if the text needs them. */
export async function resolveFonts(request: FontRequest): Promise<ResolvedFonts> {
  if (request.embedsFonts) return await resolveEmbeddedFonts(request);
  const { text, code = "", fonts = [], language, monospace, prefersSystem } = request;
  const base = monospace ? "Courier" : "Helvetica";
  const custom = groupByStyle(fonts);
  const missing = findMissingCharacters(chainFamilies(custom, base), text);
  const needsCodeFont = missing.some((character) => code.includes(character)) ||
    (code !== "" && (request.replacesCourier || prefersSystem));
  const needsSystem = prefersSystem || missing.length > 0;
  const [system, codeFont] = await Promise.all([
    needsSystem ? findSystemFonts(text, { language, monospace }) : undefined,
    needsCodeFont ? findCodeFont() : undefined,
  ]);
  if (system === undefined) return { font: chainFamilies(custom, base), codeFont };
  // A word must not change its font for one letter, so a font with more of the alphabet is first.
  const isSystemFirst = prefersSystem || monospace ||
    /\p{sc=Latin}|\p{sc=Cyrillic}|\p{sc=Greek}/u.test(missing.join(""));
  const first = isSystemFirst ? system : undefined;
  return { font: chainFamilies(custom, first, base, system, "Symbol", "ZapfDingbats"), codeFont };
}
