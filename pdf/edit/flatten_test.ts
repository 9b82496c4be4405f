import assert from "node:assert/strict";
import { createTempDirectory } from "../../_testing/files.ts";
import { runForOutput } from "../../_testing/process.ts";
import { testWith } from "../../_testing/requirements.ts";
import {
  createPagePdf,
  formatShowText,
  formatStream,
  HELVETICA,
  rewriteWithQpdf,
} from "../_testing/fixtures.ts";
import { checkWithQpdf, decodeLatin1, extractText, readers } from "../_testing/readers.ts";
import { openPdf } from "../mod.ts";

const createWidget = (row, entries) =>
  `<</Type/Annot/Subtype/Widget/Rect[20 ${20 * row} 200 ${18 + 20 * row}]${entries}>>`;
const createAppearance = (text) =>
  formatStream(
    formatShowText(text, 2, 4),
    `/Subtype/Form/BBox[0 0 180 18]/Resources<</Font<</F ${HELVETICA}>>>>`,
  );

async function flattenPdf(pdf) {
  const file = await openPdf(pdf);
  file.flatten();
  return await checkWithQpdf(await file.save());
}

testWith(
  readers,
  "flatten() leaves no password or hidden value, whatever refers to its field",
  async () => {
    const pdf = await flattenPdf(createPagePdf("", {
      catalog:
        "/AcroForm<</Fields[@pin @group @unlisted]>>/StructTreeRoot @tags/OpenAction<</S/Hide/T @hidden>>",
      page: "/Annots[@pin @hidden @sign]",
      pin: createWidget(
        0,
        "/F 4/FT/Tx/Ff 8192/T(pin)/V(SECRET)/DV(SECRET)/AP<</N @clear>>/StructParent 0",
      ),
      group: "<</T(group)/Kids[@hidden @sign]>>",
      hidden: createWidget(
        1,
        "/F 2/Parent @group/FT/Tx/T(hidden)/V(SECRET)/AP<</N @clear>>/StructParent 1",
      ),
      sign: createWidget(2, "/F 4/Parent @group/FT/Sig/T(sign)"),
      unlisted: "<</FT/Tx/T(unlisted)/V(SECRET)>>",
      clear: createAppearance("SECRET"),
      tags:
        "<</Type/StructTreeRoot/K[@first @second @third]/ParentTree<</Nums[0 @first 1 @second]>>>>",
      first: "<</S/Form/P @tags/Pg @page/ActualText(SECRET)/K<</Type/OBJR/Obj @pin>>>>",
      second: "<</S/Form/P @tags/Pg @page/Alt(SECRET)/K[<</Type/OBJR/Obj @hidden>>]>>",
      third: "<</S/Form/P @tags/K<</Type/OBJR/Obj @unlisted>>>>",
    }));
    assert.doesNotMatch(
      decodeLatin1(await rewriteWithQpdf(pdf, "--qdf", "--preserve-unreferenced")),
      /SECRET/,
    );
    assert.equal(await extractText(pdf), "******");
    assert.deepEqual((await openPdf(pdf)).fields.map(({ name }) => name), ["group.sign"]);
  },
);

testWith(readers, "flatten() keeps what shows only on screen, and what only prints", async () => {
  const pdf = await flattenPdf(createPagePdf("", {
    catalog: "/AcroForm<</Fields[@both @print @screen @neither]>>",
    page: "/Annots[@both @print @screen @neither]",
    both: createWidget(3, "/F 4/FT/Tx/T(a)/V(Both)"),
    print: createWidget(2, "/F 36/FT/Tx/T(b)/V(Print)"),
    screen: createWidget(1, "/FT/Btn/Ff 65536/T(c)/AP<</N @button>>"),
    neither: createWidget(0, "/F 32/FT/Tx/T(d)/V(Neither)"),
    button: createAppearance("Screen"),
  }));
  using directory = createTempDirectory({ "file.pdf": pdf });
  await runForOutput("pdftocairo", ["-pdf", "file.pdf", "printed.pdf"], { cwd: directory.path });
  assert.equal(await extractText(Deno.readFileSync(directory.join("printed.pdf"))), "Both\nPrint");
  assert.equal(await extractText(pdf), "Both\nScreen");
  assert.deepEqual((await openPdf(pdf)).fields, []);
});

Deno.test("fill() rejects a change to a read-only field, and text that would not read back", async () => {
  const file = await openPdf(createPagePdf("", {
    catalog: "/AcroForm<</Fields[@group @name]>>",
    page: "/Annots[@total @name]",
    group: "<</T(sum)/Ff 1/Kids[@total]>>",
    total: createWidget(0, "/Parent @group/FT/Tx/T(total)/V(10)"),
    name: createWidget(1, "/FT/Tx/T(name)"),
  }));
  assert.throws(() => file.fill({ name: "Ada", "sum.total": 900 }), {
    code: "ERR_READ_ONLY_FIELD",
  });
  for (const name of ["\x1bfr\x1bx", "x\0", "\ud800"]) {
    assert.throws(() => file.fill({ name }), /must not contain/);
  }
  file.fill({ "sum.total": 10 });
  assert.deepEqual(file.fields.map(({ value, readOnly }) => [value, readOnly]), [
    ["10", true],
    ["", false],
  ]);
});
