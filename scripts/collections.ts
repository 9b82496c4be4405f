// Rewrites the tables of pdf/read/fonts/collections/ from Adobe's maps, as poppler-data has them.
import { CMap } from "../pdf/read/fonts/_cmap.ts";
import { Stream } from "../pdf/syntax/objects/_objects.ts";
import { Store } from "../pdf/syntax/reader/_store.ts";
import { ROOT } from "./repository.ts";

const SHORTEST_RUN = 4;
const TOKENS_TO_A_LINE = 400;

function readCidTexts(name: string): (string | undefined)[] {
  const file = new Store({ maxDepth: 8, maxObjects: 1e6, maxInflatedBytes: 1e7 });
  const source = Deno.readFileSync(`/usr/share/poppler/cMap/Adobe-${name}/Adobe-${name}-UCS2`);
  const map = new CMap(file, new Stream(new Map(), source));
  const texts = Array.from({ length: 2 ** 15 }, (_, cid) => {
    return map.text(cid)?.replace(/[\p{Variation_Selector}\p{Cc}\ufffd]/gu, "") || undefined;
  });
  return texts.slice(0, texts.findLastIndex((text) => text !== undefined) + 1);
}

/** The tokens that `Collection` reads. */
function* encodeTokens(texts: (string | undefined)[]): Generator<string> {
  const seen = new Set<string | undefined>();
  for (let cid = 0, count; cid < texts.length; cid += count) {
    const text = texts[cid];
    count = 0;
    if (text === undefined) { while (texts[cid + count] === undefined) count++; }
    for (let point = text?.codePointAt(0); point !== undefined && !seen.has(text); point++) {
      if (seen.has(String.fromCodePoint(point))) continue;
      if (texts[cid + count] !== String.fromCodePoint(point)) break;
      count++;
    }
    if (text === undefined) yield `{${count}}`;
    else if (count >= SHORTEST_RUN) yield `{${text}+${count}}`;
    else yield (count = 1, /^[^{]$/u.test(text) ? text : `{=${text}}`);
    for (const taken of texts.slice(cid, cid + count)) seen.add(taken);
  }
}

for (const name of ["CNS1", "GB1", "Japan1", "Korea1"]) {
  const tokens = [...encodeTokens(readCidTexts(name))];
  let lines = "";
  while (tokens.length > 0) {
    const line = JSON.stringify(tokens.splice(0, TOKENS_TO_A_LINE).join(""));
    // Editors hide or normalize these.
    const escape = (char: string): string => `\\u{${char.codePointAt(0)!.toString(16)}}`;
    lines += `  ${line.replace(/[\p{Cf}\p{Co}\p{M}\uf900-\ufaff]|[^\S ]/gu, escape)},\n`;
  }
  Deno.writeTextFileSync(
    `${ROOT}/pdf/read/fonts/collections/${name.toLowerCase()}.ts`,
    `// The text of each CID of Adobe-${name}. Written by scripts/collections.ts.\n` +
      `export const TABLE: readonly string[] = [\n${lines}];\n`,
  );
}
