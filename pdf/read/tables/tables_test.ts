import assert from "node:assert/strict";
import { getCorpusPath } from "../../../_testing/files.ts";
import { fc } from "../../../_testing/property.ts";
import { corpus, testWith } from "../../../_testing/requirements.ts";
import { createPagePdf } from "../../_testing/fixtures.ts";
import { fonts } from "../../_testing/readers.ts";
import { formatCsv, openPdf, PdfDocument, renderPdf } from "../../mod.ts";

const STATEMENT = [
  ["Date", "Description", "Debit", "Credit"],
  ["2 May", "Rent", "950.00", ""],
  ["3 May", "Salary", "", "2,400.00"],
  ["9 May", "Groceries", "61.20", ""],
  ["12 May", "Refund", "", "8.99"],
];

/** Draws `lines` of tab-separated cells, each starting at its `xs`. A `-` is a horizontal rule. */
async function drawTable(lines: string[], xs: number[], rotation = 0) {
  const document = new PdfDocument();
  const page = document.addPage();
  let y = 100;
  for (const line of lines) {
    const rule = /^-(?: (\d+) (\d+))?$/.exec(line);
    if (rule) page.line({ from: [Number(rule[1] ?? xs[0]), y], to: [Number(rule[2] ?? 520), y] });
    for (const [column, text] of rule ? [] : line.split("\t").entries()) {
      if (text) page.text(text, { x: xs[column], y, size: 10 });
    }
    y += rule ? 4 : 14;
  }
  const file = await openPdf(await document.save());
  file.pages[0].rotate(rotation);
  return file.pages[0];
}

async function readRows(page) {
  return (await page.tables()).map(({ rows }) => rows);
}

Deno.test("an unruled table keeps its empty cells, at each rotation of the page", async () => {
  for (const rotation of [0, 90, 180, 270]) {
    const page = await drawTable(
      STATEMENT.map((row) => row.join("\t")),
      [70, 150, 330, 430],
      rotation,
    );
    assert.deepEqual(await readRows(page), [STATEMENT]);
  }
});

Deno.test("a table between horizontal rules has spanning headings and wrapped labels", async () => {
  const page = await drawTable(
    [
      "Table 3. Enrollment by sector",
      "-",
      "\tPublic\t\tPrivate",
      "- 250 370",
      "Level\tCount\tShare\tCount",
      "-",
      "Primary..............................\t1,204\t61.0\t310",
      "Secondary schools with a\t\t\t",
      "vocational program\t388\t19.7\t92",
      "Other\t381\t19.3\t77",
      "-",
      "Source: a survey.",
    ],
    [70, 250, 330, 430],
  );
  const [table, other] = await page.tables();
  assert.deepEqual(
    [table.rows, other],
    [[
      ["Level", "Public", "", "Private Count"],
      ["", "Count", "Share", ""],
      ["Primary", "1,204", "61.0", "310"],
      ["Secondary schools with a vocational program", "388", "19.7", "92"],
      ["Other", "381", "19.3", "77"],
    ], undefined],
  );
  assert.deepEqual(table.cells.slice(0, 2), [
    { text: "Level", row: 0, column: 0, rowSpan: 2, colSpan: 1 },
    { text: "Public", row: 0, column: 1, rowSpan: 1, colSpan: 2 },
  ]);
});

Deno.test("a header with vertical rules, section titles and hanging indents are recognized", async () => {
  const document = new PdfDocument();
  const page = document.addPage();
  for (const y of [80, 96, 112]) page.line({ from: [60, y], to: [460, y] });
  for (const x of [240, 350]) page.line({ from: [x, 80], to: [x, 112] });
  const lines = [
    [70, "Agency", "Staff", "Budget"],
    [70, "", "(count)", "(millions)"],
    [70, "Parks", "12", "3.5"],
    [70, "Department of Health and Human"],
    [80, "Services", "40", "9.1"],
    [70, "", "Estimates"],
    [70, "Roads", "7", "1.2"],
  ];
  for (const [row, [x, ...texts]] of lines.entries()) {
    for (const [column, text] of texts.entries()) {
      if (text) page.text(text, { x: [x, 260, 370][column], y: 83 + 16 * row, size: 10 });
    }
  }
  const [rows, other] = await readRows((await openPdf(await document.save())).pages[0]);
  assert.deepEqual(
    [rows[0], rows.slice(-4), other],
    [
      ["Agency", "Staff", "Budget"],
      [
        ["Parks", "12", "3.5"],
        ["Department of Health and Human Services", "40", "9.1"],
        ["", "Estimates", ""],
        ["Roads", "7", "1.2"],
      ],
      undefined,
    ],
  );
});

Deno.test("lists, tables of contents and prose in columns are no tables", async () => {
  const items = ["Boil the water", "Warm the pot", "Add the leaves", "Wait", "Pour"];
  const bullets = items.map((item) => `•\t${item}`);
  const numbers = items.map((item, index) => `${index + 1}.\t${item}`);
  const contents = items.map((item, index) => `${item} ${".".repeat(40)}\t${3 * index + 1}`);
  for (const [lines, xs] of [[bullets, [70, 100]], [numbers, [70, 100]], [contents, [70, 400]]]) {
    assert.deepEqual(await readRows(await drawTable(lines, xs)), []);
  }
  const text = "The leaves unfold slowly in water that is just below the boil. ".repeat(150);
  const file = await openPdf(await renderPdf([{ type: "paragraph", text }], { columns: 3 }));
  assert.deepEqual(await readRows(file.pages[0]), []);
});

testWith(fonts, "tags give merged cells, and an empty column", async () => {
  const rows = [[{ text: "Tea", colSpan: 2 }, ""], [{ text: "a", rowSpan: 2 }, "b", ""], ["c", ""]];
  const options = { accessible: true, title: "Tea", language: "en" };
  const file = await openPdf(await renderPdf([{ type: "table", rows }], options));
  const [table] = await file.pages[0].tables();
  assert.deepEqual(table.rows, [["Tea", "", ""], ["a", "b", ""], ["", "c", ""]]);
  assert.deepEqual(table.cells.map(({ rowSpan, colSpan }) => rowSpan * colSpan), [
    2,
    1,
    2,
    1,
    1,
    1,
    1,
  ]);
});

Deno.test("a rendered table of numbers is read back", async () => {
  const value = fc.integer({ min: -99_999, max: 99_999 }).map(String);
  const body = fc.integer({ min: 2, max: 6 }).chain((length) =>
    fc.array(fc.array(value, { minLength: length, maxLength: length }), {
      minLength: 2,
      maxLength: 12,
    })
  );
  await fc.assert(
    fc.asyncProperty(body, async (values) => {
      const header = ["Name", ...values[0].map((_, index) => `Col${index}`)];
      const rows = [header, ...values.map((row, index) => [`Row${index}`, ...row])];
      const file = await openPdf(await renderPdf([{ type: "table", rows }]));
      assert.deepEqual(await readRows(file.pages[0]), [rows]);
    }),
    { numRuns: 30 },
  );
});

Deno.test("a page with 100,000 segments has no table", async () => {
  const segments = Array.from({ length: 100_000 }, (_, i) => {
    const [x, y] = [i * 7919 % 1999 / 10, i * 104_729 % 1997 / 10];
    return `${x} ${y} m ${x + (i % 3 ? 9 : 0)} ${y + (i % 3 === 1 ? 0 : 9)} l S`;
  });
  const file = await openPdf(createPagePdf(segments.join("\n")));
  assert.deepEqual(await readRows(file.pages[0]), []);
});

testWith([corpus], "ruled tables of the ICDAR competition are read", async () => {
  const file = await openPdf(Deno.readFileSync(getCorpusPath("tables", "eu-005.pdf")));
  const [first, second] = await readRows(file.pages[1]);
  assert.deepEqual(first.slice(0, 2), [["", "1996", "1993"], ["Austria", "59", "54"]]);
  assert.deepEqual(second[1], ["Austria", "58.6", "79", "67.9", "72.9", "", "", "", "73.3"]);
});

Deno.test("CSV has no formula, and keeps negative numbers", () => {
  const rows = [["=1+1", "-5", "−1.5%", "-", "-2+3", "@a", "+cmd|x", 'a,"b"', "a;=1", "-1,200"]];
  assert.equal(
    formatCsv({ rows }),
    `'=1+1,-5,-1.5%,-,'-2+3,'@a,'+cmd|x,"a,""b""","a;'=1","-1,200"\n`,
  );
});

Deno.test("layout text aligns the columns", async () => {
  const page = await drawTable(STATEMENT.map((row) => row.join("\t")), [70, 150, 330, 430]);
  const lines = (await page.text({ layout: true })).split("\n");
  assert.equal(lines[1].indexOf("950.00"), lines[0].indexOf("Debit"));
  assert.equal(lines[2].indexOf("2,400.00"), lines[0].indexOf("Credit"));
  await assert.rejects(page.text({ layuot: true }), /layout/);
});
