// What the activity in `smali/` and the package around it agree on.
import { lookup } from "mrmime";

/** Launchers keep their shortcuts by this name, so it never changes. */
export const ACTIVITY = "dev.plinth.shell.MainActivity";
export const WEB_ROOT = "assets/www/";
export const SETTINGS_PATH = "assets/shell.properties";
export const REDIRECT_PATH = "assets/redirect.html";
/** Adds a slash to a directory's URL. A WebView does not accept a response with a 3xx status. */
export const REDIRECT_PAGE = "<!doctype html><script>" +
  "location.replace(location.origin+location.pathname+'/'+location.search+location.hash)</script>";

/** The types that mrmime does not have. */
const EXTRA_TYPES = new Map([["ico", "image/x-icon"], ["flac", "audio/flac"]]);

function getMediaType(path: string): string {
  const suffix = /\.([a-z\d]+)$/.exec(path.toLowerCase())?.[1] ?? "";
  const type: unknown = lookup(suffix) ?? EXTRA_TYPES.get(suffix);
  return typeof type === "string" ? type : "application/octet-stream";
}

/** For `java.util.Properties`, which reads Latin-1. */
function escapeProperty(text: string): string {
  const escapeUnit = (item: string): string =>
    `\\u${item.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(/[^\w./+-]/g, escapeUnit);
}

/**
 * The shell's settings, and for each URL path that it serves, `SIZE TYPE ASSET`. For a navigation,
 * the route of `page` and the path comes first.
 */
export function createShellSettings(
  files: ReadonlyMap<string, Uint8Array>,
  values: Readonly<Record<string, boolean | number>>,
): { text: string; hasRedirects: boolean } {
  const redirect = `${REDIRECT_PAGE.length} text/html ${REDIRECT_PATH.slice("assets/".length)}`;
  let hasRedirects = false;
  const routes = new Map<string, string>();
  for (const [path, { length }] of files) {
    if (!path.startsWith(WEB_ROOT)) continue;
    const url = path.slice(WEB_ROOT.length - 1);
    const route = `${length} ${getMediaType(path)} ${escapeProperty(path.slice("assets/".length))}`;
    routes.set(url, route);
    // As static hosts do: /about is about.html, and /docs and /docs/ are docs/index.html.
    for (const suffix of [/\.html$/, /(?<=\/)index\.html$/, /(?<=.)\/index\.html$/]) {
      const alias = url.replace(suffix, "");
      if (routes.has(alias)) continue;
      routes.set(alias, route);
      if (url !== `${alias}/index.html`) continue;
      routes.set(`page${alias}`, redirect);
      hasRedirects = true;
    }
  }
  const text = [
    ...Object.entries(values).map(([name, value]) => `${name}=${value}`),
    ...[...routes].map(([url, route]) => `${escapeProperty(url)}=${route}`),
    "",
  ].join("\n");
  return { text, hasRedirects };
}
