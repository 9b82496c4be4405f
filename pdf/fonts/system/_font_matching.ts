// Matches installed fonts to each script of a text, and loads their bold and italic faces.
import { getFileSystem } from "../../../_internal/runtime/files.ts";
import { type OptionNames, validateOptions, validateType } from "../../../_internal/validation.ts";
import { openFont } from "../_open_font.ts";
import type { FontFamily, PdfFont, StandardFontName } from "../font.ts";
import { getHarfBuzz } from "../harfbuzz/use_harfbuzz.ts";
import {
  detectHanStyle,
  groupByScript,
  parseLocale,
  type ScriptRequirement,
} from "./_script_coverage.ts";
import { type FileGroup, groupFiles, listFontFiles } from "./_font_directories.ts";
import { type FontQuery, getStyleDistance, rankFaces } from "./_preferences.ts";
import { type InstalledFace, readCoverage, readFileMetadata } from "./_font_metadata.ts";
import type { SystemFontsOptions } from "./options.ts";

const ACTION = "find system fonts";
const SYSTEM_FONTS_OPTIONS: OptionNames<SystemFontsOptions> = {
  language: true,
  monospace: true,
  folders: true,
};

/** How many of the best fonts are tried for one that has all of a script's letters. */
const MAX_CANDIDATES = 8;
/** In characters. */
const SHORT_TEXT = 200_000;

type Font = PdfFont | StandardFontName;
type Styles = readonly PdfFont[];
type Coverage = (point: number) => boolean;

/** A font that is still in use retains its cache of shaped words. */
const loaded = new Map<string, WeakRef<PdfFont>>();
/** Concurrent calls share one read of each font file. */
const pendingLoads = new Map<string, Promise<PdfFont>>();

async function readFaces(paths: readonly string[]): Promise<InstalledFace[]> {
  const faces: InstalledFace[] = [];
  for (const path of paths) faces.push(...await readFileMetadata(path));
  return faces;
}

interface FontCatalog {
  readonly groups: readonly FileGroup[];
  readonly faces: InstalledFace[];
}

async function scanFonts(directories: SystemFontsOptions["folders"]): Promise<FontCatalog> {
  const groups = groupFiles(await listFontFiles(directories));
  return { groups, faces: await readFaces(groups.flatMap(({ plain }) => plain)) };
}

/** Concurrent calls share one scan of the font directories. */
let shared: Promise<FontCatalog> | undefined;

/** Returns `undefined` for a damaged font, so that the next candidate is tried. */
async function load(
  { path, index }: InstalledFace,
  forShortText: boolean,
): Promise<PdfFont | undefined> {
  try {
    const { size, mtime } = await getFileSystem().stat(path);
    const key = [path, index, size, mtime?.getTime(), forShortText].join();
    const readFont = async (): Promise<PdfFont> => {
      const font = await openFont(await getFileSystem().readFile(path), index, { forShortText });
      loaded.set(key, new WeakRef(font));
      return font;
    };
    return loaded.get(key)?.deref() ??
      await pendingLoads.getOrInsertComputed(
        key,
        () => readFont().finally(() => pendingLoads.delete(key)),
      );
  } catch {
    return undefined;
  }
}

class FontMatcher {
  readonly chosen: { face: InstalledFace; styles: Styles; has: Coverage; emoji: boolean }[] = [];
  readonly #coverages = new Map<InstalledFace, Promise<Coverage>>();

  constructor(readonly catalog: FontCatalog, readonly forShortText: boolean) {}

  #coverage(face: InstalledFace): Promise<Coverage> {
    return this.#coverages.getOrInsertComputed(face, () => readCoverage(face));
  }

  /** Adds fonts for the uncovered code points, and returns those that no font has. */
  async coverScript(
    { script, points }: ScriptRequirement,
    rank: () => InstalledFace[],
  ): Promise<number[]> {
    const emoji = script === "Emoji";
    let missing = points.filter((point) =>
      !this.chosen.some((one) => one.emoji === emoji && one.has(point))
    );
    if (missing.length === 0) return [];
    const candidates = rank();
    // Prefers one font for all of a script's letters. Ideographs keep their language's ranking.
    const shortlist = candidates.slice(
      0,
      ["Han", "Emoji", ""].includes(script) ? 0 : MAX_CANDIDATES,
    );
    const coverages = await Promise.all(shortlist.map((face) => this.#coverage(face)));
    const full = shortlist[coverages.findIndex((has) => missing.every(has))];
    if (full) candidates.unshift(full);
    for (const face of candidates) {
      if (missing.length === 0) break;
      const has = await this.#coverage(face);
      if (!missing.some(has)) continue;
      if (!this.chosen.some((one) => one.face === face)) {
        const styles = await loadStyles(face, this);
        if (styles === undefined) continue;
        this.chosen.push({ face, styles, has, emoji });
      }
      missing = missing.filter((point) => !has(point));
    }
    return missing;
  }
}

/** Loads the regular, bold, italic and bold italic faces. The nearest replaces a missing one. */
async function loadStyles(
  face: InstalledFace,
  { catalog: { groups, faces }, forShortText }: FontMatcher,
): Promise<Styles | undefined> {
  const group = groups.find(({ plain }) => plain.includes(face.path))!;
  const others = [...faces, ...await readFaces(group.styled)];
  const familyFaces = others.filter(({ family, width }) =>
    family === face.family && width === face.width
  );
  const styled = (bold: boolean, italic: boolean): Promise<PdfFont | undefined> | undefined => {
    const [best] = familyFaces.filter((one) => one.weight >= 600 === bold && one.italic === italic)
      .sort((a, b) =>
        getStyleDistance(a, bold ? 700 : 400, italic) -
        getStyleDistance(b, bold ? 700 : 400, italic)
      );
    return best && load(best, forShortText);
  };
  const [font, bold, italic, both] = await Promise.all([
    load(face, forShortText),
    styled(true, false),
    styled(false, true),
    styled(true, true),
  ]);
  return font && [font, bold ?? font, italic ?? font, both ?? bold ?? italic ?? font];
}

export async function matchFonts(text: string, options: SystemFontsOptions): Promise<FontFamily> {
  validateOptions(ACTION, options, SYSTEM_FONTS_OPTIONS);
  validateType(ACTION, "text", text, "string");
  const preferences = {
    locale: parseLocale(options.language),
    monospace: options.monospace ?? false,
  };
  if (options.folders !== undefined) {
    return await choose(text, preferences, await scanFonts(options.folders));
  }
  try {
    return await choose(text, preferences, await (shared ??= scanFonts(undefined)));
  } finally {
    shared = undefined;
  }
}

async function choose(
  text: string,
  { locale, monospace }: { locale: Intl.Locale | undefined; monospace: boolean },
  system: FontCatalog,
): Promise<FontFamily> {
  // Without HarfBuzz every font would fail to load, and be skipped as corrupt.
  await getHarfBuzz();
  const { faces } = system;
  const requirements = groupByScript(text);
  const hanStyle = requirements.some(({ script }) => script === "Han")
    ? detectHanStyle(text, locale)
    : "Hans";
  const matcher = new FontMatcher(system, text.length < SHORT_TEXT);
  const coverScript = (requirement: ScriptRequirement, among = faces): Promise<number[]> => {
    const query: FontQuery = {
      script: requirement.script,
      monospace,
      hanStyle,
      language: locale?.language,
    };
    return matcher.coverScript(requirement, () => rankFaces(among, query));
  };

  const [latin, ...others] = requirements as [ScriptRequirement, ...ScriptRequirement[]];
  // A font of another script has digits and punctuation, and must not be first for those alone.
  const leaders = faces.filter((face) => !face.color && (face.monospace || !monospace));
  await coverScript(
    { script: "Latin", points: latin.points.filter((point) => isLetter(point)) },
    leaders,
  );
  const base: Font[] = matcher.chosen[0]?.has(0x61) ? [] : [monospace ? "Courier" : "Helvetica"];
  const signs = latin.points.filter((point) => base.length === 0 || point > 0xff);
  for (const requirement of others) {
    if (requirement.script === "") {
      await coverScript({ script: "", points: [...signs, ...requirement.points] });
    } else if (requirement.script !== "Emoji") await coverScript(requirement);
    else {
      signs.push(
        ...await coverScript(requirement, faces.filter((f) => f.color || /moji/i.test(f.family))),
      );
    }
  }

  const [regular = [], bold, italic, boldItalic] = [0, 1, 2, 3]
    .map((style) => [...base, ...matcher.chosen.map(({ styles }) => styles[style]!)]);
  return { regular, bold, italic, boldItalic };
}

function isLetter(point: number): boolean {
  return /\p{L}/u.test(String.fromCodePoint(point));
}
