import assert from "node:assert/strict";
import { testWith } from "../../_testing/requirements.ts";
import { createIdentity } from "../../crypto/mod.ts";
import { createLines, renderSmallPages, SMALL } from "../_testing/layout.ts";
import {
  checkWithQpdf,
  extractPageTexts,
  extractText,
  fonts,
  loadTestFont,
  rasterize,
  readers,
  readStructure,
  RENDERERS,
} from "../_testing/readers.ts";
import { assertConform, veraPdf } from "../_testing/validators.ts";
import { openPdf, renderPdf, signPdf, verifyPdf } from "../mod.ts";

const field = (name, fieldType, options = {}) => ({ type: "field", name, fieldType, ...options });
const FORM = [
  field("name", "text", { label: "Name", value: "Ada" }),
  field("notes", "text", { height: 40 }),
  {
    type: "row",
    columns: [
      { blocks: [field("agree", "checkbox", { label: "I agree" })] },
      {
        blocks: [
          field("tea", "choice", { label: "Tea", options: ["Green", "Black"], value: "Green" }),
        ],
      },
    ],
  },
  { type: "table", rows: [[{ blocks: [field("signed", "signature", { label: "Signature" })] }]] },
];

testWith(readers, "new fields can be read, filled, flattened and signed", async () => {
  const file = await openPdf(await renderSmallPages(FORM));
  assert.deepEqual(file.fields.slice(0, 4).map(({ name, type, value }) => [name, type, value]), [
    ["name", "text", "Ada"],
    ["notes", "text", ""],
    ["agree", "checkbox", false],
    ["tea", "choice", "Green"],
  ]);
  file.fill({ name: "Bo", notes: "one\ntwo", agree: true, tea: "Black" });
  const filled = await checkWithQpdf(await file.save());
  assert.deepEqual((await openPdf(filled)).fields.slice(0, 4).map(({ value }) => value), [
    "Bo",
    "one\ntwo",
    true,
    "Black",
  ]);
  file.flatten();
  assert.match(await extractText(await file.save()), /Bo\s+one\s+two\s+Black/);
  const signed = await signPdf(filled, await createIdentity({ name: "Ada" }), { field: "signed" });
  assert.deepEqual((await verifyPdf(signed)).map(({ field, intact }) => [field, intact]), [[
    "signed",
    true,
  ]]);
});

testWith(readers, "poppler and MuPDF show each field and its value", async () => {
  for (const renderer of RENDERERS) {
    const measureCoverage = async (block) =>
      (await rasterize(await renderSmallPages([block]), renderer, 2)).getCoverage();
    for (const [type, value, options] of [
      ["text", "Ada"],
      ["checkbox", true],
      ["choice", "Green", ["Green"]],
    ]) {
      const empty = await measureCoverage(field("a", type, { options }));
      assert.ok(empty > 10, `${renderer} ${type}`);
      assert.ok(
        await measureCoverage(field("a", type, { options, value })) > empty + 5,
        `${renderer} ${type}`,
      );
    }
  }
});

testWith(readers, "a field stays with its label, also on a page with contents", async () => {
  const pdf = await renderSmallPages([
    createLines("p", 8),
    FORM[0],
    { type: "contents" },
    { type: "heading", text: "H" },
  ]);
  assert.match((await extractPageTexts(pdf))[1], /^Name/);
  assert.deepEqual(
    (await readStructure(pdf)).acroform.fields.map(({ pageposfrom1 }) => pageposfrom1),
    [2],
  );
});

testWith(fonts, "a check box with a right-to-left label is on the right", async () => {
  const pdf = await renderSmallPages([field("a", "checkbox", { label: "מסכים" })], {
    font: await loadTestFont("dejavu"),
  });
  const { objects } = await readStructure(pdf);
  assert.equal(objects.find((object) => object["/FT"])["/Rect"][2], 255);
});

Deno.test("an invalid field is an error that names the option", async () => {
  for (const [blocks, expected] of [
    [[field("a", "text"), field("a", "checkbox")], /"a": `name` must be unique/],
    [[field("a.b", "text")], /`name` must be a non-empty string without a period/],
    [[field("a", "txt")], /did you mean "text"/],
    [[field("a", "choice")], /`options` must be a non-empty array/],
    [[field("a", "choice", { options: ["x"], value: "y" })], /`value` must be one of "x"/],
    [[field("a", "checkbox", { value: "yes" })], /`value` must be a boolean/],
    [[field("a", "signature", { value: "Ada" })], /`value` must be omitted/],
    [[field("a", "text", { width: 211 })], /`width` is 211, but the available width is 210/],
  ]) await assert.rejects(renderPdf(blocks, SMALL), expected);
});

testWith(
  [...fonts, veraPdf.missing],
  "new fields conform to PDF/A-3u and PDF/UA-1, also when filled",
  async () => {
    const font = await loadTestFont("dejavu");
    const blank = await renderSmallPages(FORM, {
      font,
      title: "Tea",
      language: "en",
      accessible: true,
      archive: true,
    });
    const file = await openPdf(blank);
    file.fill({ name: "Łucja", agree: true }, { font });
    await assertConform({ blank, filled: await file.save() }, "3u", "ua1");
  },
);
