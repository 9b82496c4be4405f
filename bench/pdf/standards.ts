// What PDF/A and PDF/UA cost, against the same document without them and pdfkit's.
import { loadFont, renderPdf } from "@plinth/std/pdf";
import { comparePeers } from "./comparison.ts";
import { COLUMNS, PARAGRAPH_RENDERERS, SIZE, TABLE_RENDERERS } from "./layout.ts";
import { FONT_PATH, generateRows, generateSentences, HEADER } from "./input.ts";

const BOTH = { accessible: true, archive: true, title: "Benchmark", language: "en" };

export async function benchmarkStandards(): Promise<void> {
  const bytes = Deno.readFileSync(FONT_PATH);
  const render = async (blocks, options = {}) =>
    await renderPdf(blocks, { font: await loadFont(bytes), fontSize: SIZE, ...options });
  const paragraphs = (texts) =>
    texts.map((text) => ({ type: "paragraph", text, align: "justify" }));
  await comparePeers(
    "accessible and archival: 2,000 paragraphs",
    (seed) => generateSentences(seed, 2000, 90),
    {
      plinth: (texts) => render(paragraphs(texts), BOTH),
      "plinth, plain": (texts) => render(paragraphs(texts)),
      "pdfkit, plain": (texts) => PARAGRAPH_RENDERERS.pdfkit(texts, bytes),
    },
    { runs: 5 },
  );
  const table = (rows) => [{ type: "table", header: HEADER, rows, columns: COLUMNS, size: SIZE }];
  await comparePeers(
    "accessible and archival: 20,000 rows",
    (seed) => [...generateRows(seed, 20_000)],
    {
      plinth: (rows) => render(table(rows), BOTH),
      "plinth, plain": (rows) => render(table(rows)),
      "pdfkit, plain": (rows) => TABLE_RENDERERS.pdfkit(rows, bytes),
    },
    { ignore: HEADER },
  );
}
