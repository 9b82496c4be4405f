// The rendering of each HTML tag.
import type { Style } from "./_spans.ts";

const createNameSet = (names: string): ReadonlySet<string> => new Set(names.split(" "));

/** Tags that end a paragraph. */
export const BLOCK_TAGS: ReadonlySet<string> = createNameSet(
  "address article aside blockquote caption center dd details div dl dt fieldset figcaption " +
    "figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main nav ol p pre section " +
    "summary table ul",
);

/** Tags that render only their content, and are not reported as skipped. */
export const TRANSPARENT_TAGS: ReadonlySet<string> = createNameSet(
  "abbr acronym bdi bdo big data font g-emoji label nobr noscript picture ruby small source " +
    "span time track",
);

/** Tags that embed another file, and are rendered as a link to it. */
export const MEDIA_TAGS: ReadonlySet<string> = createNameSet("audio embed iframe video");

export const STYLES: ReadonlyMap<string, Style> = new Map(
  ([
    ["b strong", { bold: true }],
    ["i em cite dfn var", { italic: true }],
    ["s del strike", { strike: true }],
    ["u ins", { underline: true }],
    ["code samp tt", { code: true }],
    ["kbd", { keyboard: true }],
    ["sub", { script: "sub" }],
    ["sup", { script: "super" }],
    ["mark", { highlight: "#fff3b0" }],
  ] as const).flatMap(([names, style]) => names.split(" ").map((name) => [name, style] as const)),
);
