import { isSelected } from "./_harness.ts";
import { comparePeers } from "./pdf/comparison.ts";
import { PAGE_RENDERERS, type PageSpec } from "./pdf/drawing.ts";
import { PARAGRAPH_RENDERERS, TABLE_RENDERERS } from "./pdf/layout.ts";
import {
  FONT_PATH,
  generateParagraphs,
  generateRows,
  generateSentences,
  HEADER,
  SCRIPTS,
} from "./pdf/input.ts";
import { benchmarkMarkdown } from "./pdf/markdown.ts";
import { benchmarkStandards } from "./pdf/standards.ts";

const FONTS = { "Helvetica": undefined, "DejaVu Sans": Deno.readFileSync(FONT_PATH) };

function mapValues<Maker, Work>(renderers: Record<string, Maker>, use: (renderer: Maker) => Work) {
  return Object.fromEntries(
    Object.entries(renderers).map(([name, renderer]) => [name, use(renderer)]),
  );
}

function generateLinePages(seed: number): PageSpec[] {
  const lines = generateSentences(seed, 10_000, 12);
  return Array.from({ length: 200 }, (_, page) => ({
    boxes: [],
    texts: lines.slice(page * 50, page * 50 + 50)
      .map((text, i) => ({ text, x: 40, y: 60 + i * 14, size: 9 })),
  }));
}

function generateInvoices(seed: number): PageSpec[] {
  const items = generateRows(seed, 12_000);
  const notes = generateSentences(seed, 4000, 5);
  return Array.from({ length: 1000 }, (_, n) => {
    const table = [HEADER, ...Array.from({ length: 12 }, () => items.next().value)];
    return {
      boxes: table.map((_, i) => ({ x: 40, y: 206 + i * 22, width: 515, height: i ? 0.5 : 2 })),
      texts: [
        { text: `Invoice ${n}`, x: 40, y: 70, size: 24, bold: true },
        ...notes.slice(n * 4, n * 4 + 4).map((text, i) => ({
          text,
          x: 40,
          y: 100 + i * 15,
          size: 11,
        })),
        ...table.flatMap((cells, i) =>
          cells.map((text, c) => ({
            text,
            x: [40, 110, 190, 420, 490][c],
            y: 200 + i * 22,
            size: 10,
            bold: i === 0,
          }))
        ),
      ],
    };
  });
}

for (const [name, font] of Object.entries(FONTS)) {
  await comparePeers(
    `10,000 lines, ${name}`,
    generateLinePages,
    mapValues(PAGE_RENDERERS, (draw) => (pageSpecs) => draw(pageSpecs, font)),
    { runs: 5 },
  );
}
await comparePeers(
  "1,000 invoices, each its own file",
  generateInvoices,
  mapValues(PAGE_RENDERERS, (draw) => async (pageSpecs: PageSpec[]) => {
    let pdf;
    for (const pageSpec of pageSpecs) pdf = await draw([pageSpec]);
    return pdf;
  }),
);

for (const [name, font] of Object.entries(FONTS)) {
  await comparePeers(
    `2,000 justified paragraphs, ${name}`,
    (seed) => generateSentences(seed, 2000, 90),
    mapValues(PARAGRAPH_RENDERERS, (render) => (texts) => render(texts, font)),
  );
}
for (const [name, language] of Object.entries(SCRIPTS)) {
  const { plinth, pdfkit } = PARAGRAPH_RENDERERS;
  const font = Deno.readFileSync(language.font);
  await comparePeers(
    `2,000 justified paragraphs, ${name}`,
    (seed) => generateParagraphs(language, seed, 2000),
    mapValues({ plinth, pdfkit }, (render) => (texts) => render(texts, font, language.face)),
    { shaped: true },
  );
}
await comparePeers(
  "table of 20,000 rows",
  (seed) => [...generateRows(seed, 20_000)],
  TABLE_RENDERERS,
  {
    runs: 1,
    ignore: HEADER,
  },
);

await benchmarkStandards();
await benchmarkMarkdown();

for (const kind of isSelected("streaming") ? ["plain", "accessible"] : []) {
  console.log(`\nstreaming, ${kind}: the peak memory of a process`);
  const peaks = [20_000, 200_000].map((count) => {
    const args = ["run", "-A", `${import.meta.dirname}/pdf/stream.ts`, String(count), kind];
    const { stdout } = new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).outputSync();
    const { peak, ms, bytes } = JSON.parse(new TextDecoder().decode(stdout));
    console.log(
      `  ${count} rows: ${(peak / 1e6).toFixed(0)} MB, ${ms.toFixed(0)} ms, ${bytes} bytes written`,
    );
    return peak;
  });
  console.log(`  ratio ${(peaks[1] / peaks[0]).toFixed(2)}`);
}
