// Finds what a page loads: the TypeScript to bundle, and the files that must be there.

/** What no browser runs. */
const SOURCE_URL = /^(?![a-z][a-z\d+.-]*:|\/\/)([^?#]*\.(?:[cm]?ts|[jt]sx))(?:[?#].*)?$/is;
const ATTRIBUTES = `((?:"[^"]*"|'[^']*'|[^"'>])*)`;
const TAG = new RegExp(
  `<!--.*?-->|<(script|style|textarea|title)(?=[\\s>])${ATTRIBUTES}>(.*?)</\\1\\s*>` +
    `|<(base|img|link)(?=\\s)${ATTRIBUTES}>`,
  "gis",
);
const ATTRIBUTE = /([^\s"'=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/dg;
const LOADS_SOURCE =
  /(?:\bfrom|\bimport\s*\(?|(?:Worker|\.register|\.addModule)\(\s*(?:new URL\(\s*)?)\s*["'`]((?!\w+:)[\w./-]+\.(?:m?ts|[jt]sx))["'`]/;

export interface Script {
  /** As it is written, without a query. */
  url: string;
  /** Where that ends in the page. */
  end: number;
  isModule: boolean;
}

/** A source file that `code` would load by itself when it runs, as a worker or a module. */
export function findLoadedSource(code: string): string | undefined {
  return LOADS_SOURCE.exec(code)?.[1];
}

interface Tag {
  name: string;
  /** `start` is where the value starts in the page. */
  attributes: Map<string, { value: string; start: number }>;
  body: string;
}

function* scanTags(html: string): Generator<Tag> {
  for (const tag of html.matchAll(TAG)) {
    const name = (tag[1] ?? tag[4])?.toLowerCase();
    if (name === undefined) continue;
    const attributes: Tag["attributes"] = new Map();
    for (const match of (tag[2] ?? tag[5])!.matchAll(ATTRIBUTE)) {
      const group = [2, 3, 4].find((group) => match[group] !== undefined);
      if (!group) continue;
      const start = tag.index + `<${name}`.length + match.indices![group]![0];
      attributes.set(match[1]!.toLowerCase(), { value: match[group]!, start });
    }
    yield { name, attributes, body: tag[3] ?? "" };
  }
}

/** `inline` is the code of the page's inline modules. */
export function findScripts(html: string): { sources: Script[]; inline: string } {
  const sources: Script[] = [];
  let inline = "";
  for (const { name, attributes, body } of scanTags(html)) {
    if (name !== "script") continue;
    const type = attributes.get("type")?.value.trim().toLowerCase() ?? "";
    // A script of another type, such as text/babel, is not bundled.
    if (!/^(module|.*javascript|)$/.test(type)) continue;
    const src = attributes.get("src");
    const url = src && SOURCE_URL.exec(src.value.trimEnd())?.[1];
    if (url) sources.push({ url, end: src.start + url.length, isModule: type === "module" });
    else if (type === "module") inline += body;
  }
  return { sources, inline };
}

/** The URLs of a page's scripts, style sheets and images, and the `base` that they start from. */
export function findLoadedUrls(html: string): { urls: string[]; base: string } {
  const urls: string[] = [];
  let base: string | undefined;
  for (const { name, attributes } of scanTags(html)) {
    const getAttribute = (name: string): string | undefined => attributes.get(name)?.value.trim();
    if (name === "base") base ??= getAttribute("href");
    const isSheet = name === "link" && /\bstylesheet\b/i.test(getAttribute("rel") ?? "");
    const url = getAttribute(isSheet ? "href" : "src");
    // A template's placeholder is filled in later.
    if (url && !url.includes("{")) urls.push(url);
  }
  return { urls, base: base ?? "" };
}
