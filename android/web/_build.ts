// Builds the files of an app from a directory.
import { errorCode, getFileSystem, toFilePath } from "../../_internal/runtime/files.ts";
import { getBuiltin } from "../../_internal/runtime/host.ts";
import { getDenoPath, runSubprocess } from "../../_internal/runtime/subprocess.ts";
import { decodePercentEscapes, fromLatin1, toLatin1 } from "../../_internal/runtime/encoding.ts";
import { decodeText } from "../../_internal/text.ts";
import type { BuildWebOptions } from "../options.ts";
import { encodeUtf8 } from "../package/_bytes.ts";
import { hasPrivateKey } from "../package/_secrets.ts";
import { findUnknownFiles } from "./_allowed_files.ts";
import { readDirectory } from "./_read_directory.ts";
import { findLoadedSource, findLoadedUrls, findScripts } from "./_html_references.ts";

type Files = Map<string, Uint8Array>;

const SOURCE =
  /\.([cm]?ts|[jt]sx)$|^(deno\.(jsonc?|lock)|(package(-lock)?|tsconfig)\.json|\.gitignore)$/;
const PAGE = /\.html?$/i;
/** Stands for the app's own origin while URLs are resolved. */
const ORIGIN = "https://app.invalid";
const PACKAGES = /(^|\/)node_modules$/;

function createBuildError(reason: string, cause?: unknown): Error {
  return new Error(`Cannot build the web app: ${reason}`, { cause });
}

/** A page's bytes, one to a character, so that an edit keeps any encoding that extends ASCII. */
function toByteString(page: Uint8Array): string {
  const isUtf16 = page.subarray(0, 4).includes(0);
  return toLatin1(isUtf16 ? encodeUtf8(`\ufeff${decodeText(page).text}`) : page);
}

/** The text that some of those bytes stand for. */
function decodeByteString(bytes: string): string {
  return decodeText(fromLatin1(bytes), { fallbackEncoding: "windows-1252" }).text;
}

/**
 * Resolves each URL against the previous one, and returns the app's path, or `undefined` if it is
 * external.
 */
function resolveAppPath(page: string, ...urls: string[]): string | undefined {
  let location: URL | null = new URL(page.split("/").map(encodeURIComponent).join("/"), ORIGIN);
  for (const url of urls) location &&= URL.parse(decodeByteString(url), location);
  if (!location || location.origin !== ORIGIN) return undefined;
  return decodeByteString(decodePercentEscapes(location.pathname.slice(1)));
}

/** An entry page with a missing script would start blank, with no error message. */
function validateEntryPage(app: Files, { onMissing }: BuildWebOptions): void {
  const { urls, base } = findLoadedUrls(toByteString(app.get("index.html") ?? new Uint8Array()));
  for (const path of new Set(urls.map((url) => resolveAppPath("index.html", base, url)))) {
    if (!path || app.has(path)) continue;
    for (const { index } of /\.m?js$/i.test(path) ? path.matchAll(/\//g) : []) {
      if (!app.has(path.slice(index + 1))) continue;
      throw createBuildError(
        `index.html looks for ${path.slice(index + 1)} under /${path.slice(0, index)}/, ` +
          "but an app is served from /; build it with that base",
      );
    }
    onMissing?.(path);
  }
}

/** Creates an error from the bundler's output, without colors and stack trace, and with a hint. */
function createBundlerError(path: string, stderr: string): Error {
  const output = getBuiltin("util").stripVTControlCharacters(stderr)
    .replace(/^(error: bundling failed|Stack backtrace:)[^]*/m, "").trim();
  const hint = /No loader is configured|Cannot import ".*\.css"/.test(output)
    ? "\nOnly scripts and JSON can be imported. Link the rest from the page, or build the app " +
      "with its own tool (npm run build) and pass its output directory"
    : "";
  return createBuildError(`${path} does not bundle:\n${output}${hint}`);
}

function assertNoUnbundledSource(code: string, location: string): void {
  const source = findLoadedSource(code);
  if (source === undefined) return;
  throw createBuildError(
    `${location} loads ${source}, but only a <script src> is bundled; use that, or JavaScript`,
  );
}

async function bundleScript(
  root: string,
  path: string,
  isModule: boolean,
  signal: AbortSignal | undefined,
): Promise<Uint8Array> {
  const format = `--format=${isModule ? "esm" : "iife"}`;
  const args = ["bundle", "--quiet", "--platform=browser", "--minify", format, `./${path}`];
  const { code, stdout, stderr } = await runSubprocess(getDenoPath(), args, { cwd: root, signal })
    .catch((error) => {
      if (errorCode(error) !== "ENOENT") throw error;
      throw createBuildError(
        `bundling ${path} needs deno on PATH; install it, or pass a built directory`,
        error,
      );
    });
  if (code !== 0) throw createBundlerError(path, stderr);
  assertNoUnbundledSource(stdout, path);
  return encodeUtf8(stdout);
}

/** Rewrites each page's script URLs to their bundles, and returns the bundles. */
async function bundleScripts(root: string, app: Files, signal?: AbortSignal): Promise<Files> {
  const bundles: Files = new Map();
  for (const [page, content] of [...app].filter(([path]) => PAGE.test(path))) {
    let html = toByteString(content);
    const { sources, inline } = findScripts(html);
    assertNoUnbundledSource(inline, page);
    for (const script of sources.reverse()) {
      const path = resolveAppPath(page, script.url) ?? script.url;
      if (!app.has(path)) throw createBuildError(`${page} names ${path}, which is not in ${root}`);
      const extension = script.isModule ? ".js" : ".classic.js";
      if (!bundles.has(path + extension)) {
        bundles.set(path + extension, await bundleScript(root, path, script.isModule, signal));
      }
      html = html.slice(0, script.end) + extension + html.slice(script.end);
      app.set(page, fromLatin1(html));
    }
  }
  return bundles;
}

async function resolveAppRoot(directory: string): Promise<string> {
  const exists = (path: string): Promise<boolean> =>
    getFileSystem().stat(getBuiltin("path").join(directory, path)).then(() => true, (error) => {
      if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return false;
      throw error;
    });
  if (await exists("index.html")) return await getFileSystem().realPath(directory);
  if (!await exists(".")) throw createBuildError(`there is no directory ${directory}`);
  for (const built of ["dist", "build", "out", "public", "www"]) {
    if (!await exists(`${built}/index.html`)) continue;
    throw createBuildError(
      `${directory} has no index.html; pass its ${built} directory, which has one`,
    );
  }
  throw createBuildError(
    `${directory} has no index.html; pass the directory that contains the app's entry page`,
  );
}

export async function buildApp(directory: string | URL, options: BuildWebOptions): Promise<Files> {
  const root = await resolveAppRoot(toFilePath(directory));
  const packageDirectories: string[] = [];
  let app = await readDirectory(root, options, (path) => {
    if (PACKAGES.test(path)) packageDirectories.push(`${path}/`);
    return !PACKAGES.test(path);
  });
  const bundles = await bundleScripts(root, app, options.signal);

  const usesPackages = packageDirectories.length > 0 &&
    [...app].some(([path, content]) =>
      /\.(html?|css|m?js)$/i.test(path) && /["'(](\.{0,2}\/)*node_modules\//.test(toLatin1(content))
    );
  if (usesPackages) {
    app = new Map([
      ...await readDirectory(root, { ...options, onSkipped() {} }, () => true),
      ...app,
    ]);
  } else for (const path of packageDirectories) options.onSkipped?.({ path, reason: "source" });

  // In a built directory, a .ts file may be video.
  for (const path of bundles.size > 0 ? app.keys() : []) {
    if (!SOURCE.test(path)) continue;
    app.delete(path);
    options.onSkipped?.({ path, reason: "source" });
  }
  app = new Map([...app, ...bundles]);
  for (const [path, content] of bundles) {
    if (options.include?.(path) || !hasPrivateKey(content)) continue;
    throw createBuildError(
      `${path} would hold a private key; remove the key, or name the file in include`,
    );
  }
  for (const path of findUnknownFiles(app)) {
    if (options.include?.(path)) continue;
    app.delete(path);
    options.onSkipped?.({ path, reason: "unknown" });
  }
  validateEntryPage(app, options);
  return app;
}
