// Loads the images of a Markdown file, from below its root directory alone.
import { describeFileError, readLimited } from "../../_internal/files/read_file.ts";
import { toLatin1 } from "../../_internal/runtime/encoding.ts";
import { getFileSystem, toFilePath } from "../../_internal/runtime/files.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import { throwInvalidArgument } from "../../_internal/validation.ts";
import { resolveFonts } from "../document/_font_resolution.ts";
import { embedsFonts } from "../document/_metadata.ts";
import { InvalidImageError } from "../images/_image_xobject.ts";
import type { PdfImage, Skipped } from "../images/image.ts";
import { loadImage } from "../load_image.ts";
import type { ConvertMarkdownOptions } from "./options.ts";

/** Both are absolute, and `root` is a real path. */
interface ImageDirectories {
  readonly base: string;
  readonly root: string;
}

const MAX_IMAGE_BYTES = 2 ** 28;
const OUTSIDE_ROOT = "it is outside the document's root directory; name another with `root`";
/** An SVG reports only what the base fonts lack. These stand for what they have. */
const BASE_FONT_SAMPLE = "éŁ€–−≤≠∑√∂∆◊";

function isInsideDirectory(path: string, directory: string): boolean {
  const { isAbsolute, relative, sep } = getBuiltin("path");
  const relativePath = relative(directory, path);
  return relativePath.split(sep)[0] !== ".." && !isAbsolute(relativePath);
}

async function findRoot(base: string, root: string | URL | undefined): Promise<string> {
  const fileSystem = getFileSystem();
  const { dirname, join } = getBuiltin("path");
  if (root !== undefined) {
    const info = await fileSystem.stat(root).catch(() => undefined);
    if (!info?.isDirectory) throwInvalidArgument("convert Markdown", "root", "a directory", root);
    return await fileSystem.realPath(root);
  }
  for (let parent = base;; parent = dirname(parent)) {
    if (await fileSystem.lstat(join(parent, ".git")).catch(() => undefined)) return parent;
    if (parent === dirname(parent)) break;
  }
  const workingDirectory = await fileSystem.realPath(".").catch(() => base);
  return isInsideDirectory(base, workingDirectory) ? workingDirectory : base;
}

/** Lists `root`, and the directories from `base` up to it. Any may be a repository's root. */
function listAncestors({ base, root }: ImageDirectories): string[] {
  const ancestors = [root];
  for (let parent = base; parent !== root && isInsideDirectory(parent, root);) {
    ancestors.push(parent);
    parent = getBuiltin("path").dirname(parent);
  }
  return ancestors;
}

/** Decodes the percent escapes of a URL, and keeps invalid ones. */
export function decodeEscapes(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => new URLSearchParams(`=${escapes}`).get("")!);
}

async function readImageFile(
  source: string,
  directories: ImageDirectories | undefined,
  isGithub: boolean,
): Promise<Uint8Array> {
  if (/^data:/i.test(source)) return await (await fetch(source)).bytes();
  if (/^([a-z][\w+.-]+:|[/\\]{2})/i.test(source)) {
    throw new Error("URLs are not fetched; save such images beside the file");
  }
  if (!directories) throw new Error("no file is read without `baseDirectory`");
  const { join, resolve } = getBuiltin("path");
  // A source may be written as a path, or as a URL with escapes and a query.
  const unescaped = decodeEscapes(source.replace(/[?#].*/s, "").replaceAll("\\", "/"));
  const names = [...new Set([source, unescaped])];
  // On GitHub, a path that starts with a slash counts from the repository's root.
  const roots = isGithub && unescaped.startsWith("/") ? listAncestors(directories) : [];
  const paths = [
    ...roots.flatMap((root) => names.map((name) => join(root, name))),
    ...names.map((name) => resolve(directories.base, name)),
  ];
  for (const path of paths) {
    const realPath = await getFileSystem().realPath(path).catch(() => undefined);
    if (realPath === undefined) continue;
    if (!isInsideDirectory(realPath, directories.root)) throw new Error(OUTSIDE_ROOT);
    if (!(await getFileSystem().stat(realPath)).isFile) throw new Error("it is not a file");
    return await readLimited(realPath, MAX_IMAGE_BYTES);
  }
  if (!isInsideDirectory(paths[0]!, directories.root)) throw new Error(OUTSIDE_ROOT);
  return await readLimited(paths[0]!, MAX_IMAGE_BYTES);
}

/** Returns whether the file may have text, also in an SVG that it embeds. */
function hasSvgText(bytes: Uint8Array): boolean {
  const isRaster = [0xd8, 0x50, 0x49].includes(bytes[1]!);
  return !isRaster && /[<:]text|svg\+xml/.test(toLatin1(bytes).replaceAll("\0", ""));
}

/** The text of an SVG is in the base fonts, unless they lack some of it or cannot be used. */
export async function loadImageWithFonts(
  bytes: Uint8Array,
  source: string,
  options: ConvertMarkdownOptions,
): Promise<PdfImage> {
  const skipped: Skipped[] = [];
  const onSkipped = (item: Skipped): void => void skipped.push(item);
  let image = await loadImage(bytes, { onSkipped });
  const missing = skipped.flatMap((item) => item.kind === "character" ? item.source : []).join(" ");
  const isEmbedded = embedsFonts(options);
  if (missing !== "" || (isEmbedded && hasSvgText(bytes))) {
    const { font: customFont, fonts, language } = options;
    const text = isEmbedded ? missing + BASE_FONT_SAMPLE : missing;
    const font = customFont !== undefined && customFont !== "system"
      ? customFont
      : (await resolveFonts({ text, fonts, language, embedsFonts: isEmbedded })).font;
    skipped.length = 0;
    image = await loadImage(bytes, { font, onSkipped });
  }
  for (const item of skipped) {
    options.onSkipped?.(item.kind === "svg" ? { kind: "svg", source, reason: item.source } : item);
  }
  return image;
}

/** Returns a function that loads the image of a source, or reports why it cannot. */
export async function createImageLoader(
  options: ConvertMarkdownOptions,
  subdirectory = "",
): Promise<(source: string) => Promise<PdfImage | undefined>> {
  const { baseDirectory = options.root, dialect, onSkipped } = options;
  let directories: ImageDirectories | undefined;
  if (baseDirectory !== undefined) {
    const base = await getFileSystem().realPath(baseDirectory)
      .catch(() => getBuiltin("path").resolve(toFilePath(baseDirectory)));
    directories = {
      base: getBuiltin("path").resolve(base, subdirectory),
      root: await findRoot(base, options.root),
    };
  }
  return async (source) => {
    try {
      const bytes = await readImageFile(source, directories, dialect !== "plain");
      return await loadImageWithFonts(bytes, source, options);
    } catch (error) {
      const reason = error instanceof InvalidImageError ? error.detail : describeFileError(error);
      onSkipped?.({ kind: "image", source, reason });
    }
  };
}
