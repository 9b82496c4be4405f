import assert from "node:assert/strict";
import { corpus, testWith } from "../../_testing/requirements.ts";
import {
  createPagePdf,
  formatStream,
  HELVETICA,
  readSample,
  readSamples,
  replaceInPdf,
  rewriteWithQpdf,
  signers,
  signWithPoppler,
} from "../_testing/fixtures.ts";
import {
  checkWithQpdf,
  extractCharacters,
  extractText,
  fonts,
  loadTestFont,
  rasterize,
  readers,
  readStructure,
  RENDERERS,
  runReader,
} from "../_testing/readers.ts";
import { mergePdfs, openPdf } from "../mod.ts";

const widget = (row, more) =>
  `<</Type/Annot/Subtype/Widget/F 4/Rect[20 ${175 - 20 * row} 200 ${193 - 20 * row}]${more}>>`;
const states = (name) => `/AS/Off/AP<</N<</${name} @on/Off @off>>>>`;
const FORM = createPagePdf("", {
  catalog:
    "/AcroForm<</Fields[@name @code @agree @size @tea @extras @send @sign]/DA(/Helv 0 Tf 0 g)/DR<</Font<</Helv @helv>>>>>>",
  page: "/Annots[@name @code @agree @small @large @tea @extras @send @sign]",
  name: widget(0, "/FT/Tx/T(name)"),
  code: widget(1, "/FT/Tx/T(code)/MaxLen 4/Ff 16777216"),
  agree: widget(2, `/FT/Btn/T(agree)${states("Ja")}`),
  size: "<</FT/Btn/Ff 32768/T(size)/Kids[@small @large]>>",
  small: widget(3, `/Parent @size${states("S")}`),
  large: widget(4, `/Parent @size${states("L")}`),
  tea: widget(5, "/FT/Ch/Ff 131072/T(tea)/Opt[[(g)(Green)][(b)(Black)]]"),
  extras: widget(6, "/FT/Ch/Ff 2097152/T(extras)/Opt[(Milk)(Honey)(Lemon)]"),
  send: widget(7, "/FT/Btn/Ff 65536/T(send)"),
  sign: widget(8, "/FT/Sig/T(sign)").replace("/F 4", "/F 2"),
  on: formatStream("0 0 180 18 re f", "/Subtype/Form/BBox[0 0 180 18]"),
  off: formatStream("", "/Subtype/Form/BBox[0 0 180 18]"),
  helv: HELVETICA,
});
const VALUES = {
  name: "Zoë (x) \\",
  code: 42,
  agree: true,
  size: "L",
  tea: "Black",
  extras: ["Milk", "Lemon"],
};
const readValues = (file) =>
  Object.fromEntries(file.fields.map(({ name, value }) => [name, value]));

testWith(
  readers,
  "each field type is listed, filled, and renders the same when flattened",
  async () => {
    const file = await openPdf(FORM);
    assert.deepEqual(
      file.fields.map(({ type }) => type).join(),
      "text,text,checkbox,radio,choice,choice,button,signature",
    );
    assert.deepEqual(file.fields[3], {
      name: "size",
      type: "radio",
      value: undefined,
      options: ["S", "L"],
      readOnly: false,
      required: false,
      label: undefined,
      maxLength: undefined,
      box: { x: 20, y: 67, width: 180, height: 18 },
      page: 1,
    });
    file.fill(VALUES);
    const filled = await checkWithQpdf(await file.save());
    assert.deepEqual(readValues(await openPdf(filled)), {
      ...VALUES,
      code: "42",
      tea: "b",
      send: undefined,
      sign: false,
    });
    assert.deepEqual(
      (await readStructure(filled)).acroform.fields.slice(0, 7).map(({ value }) => value),
      [
        "u:Zoë (x) \\",
        "u:42",
        "/Ja",
        "/L",
        "/L",
        "u:b",
        ["u:Milk", "u:Lemon"],
      ],
    );
    file.flatten();
    const flat = await checkWithQpdf(await file.save());
    assert.deepEqual((await readStructure(flat)).acroform.fields.map(({ fullname }) => fullname), [
      "sign",
    ]);
    assert.match(await extractText(flat), /^Zoë \(x\) \\\n4\s2\nBlack/);
    assert.match(await file.text(), /^Zoë \(x\) \\\n/);
    for (const renderer of RENDERERS) {
      const before = await rasterize(filled, renderer);
      const after = await rasterize(flat, renderer);
      assert.deepEqual([2, 3, 4].map((row) => after.at(99, 15 + 20 * row)[0]), [0, 255, 0]);
      assert.ok(
        Math.abs(before.getCoverage(0, 0, 300, 145) - after.getCoverage(0, 0, 300, 145)) < 5,
        renderer,
      );
    }
  },
);

testWith(fonts, "a value in any script shows in every reader, and extracts", async () => {
  const file = await openPdf(FORM);
  assert.throws(
    () => file.fill({ name: "Łukasz 東京" }),
    /pass a font that has it, for the field "name"/,
  );
  file.fill(
    { name: "Łukasz 東京" },
    { font: { regular: [await loadTestFont("dejavu"), await loadTestFont("cjk")] } },
  );
  for (const step of [() => {}, () => file.flatten()]) {
    step();
    const pdf = await checkWithQpdf(await file.save());
    assert.match(await extractText(pdf), /^Łukasz 東京/);
    assert.match((await extractCharacters(pdf)).map(({ text }) => text).join(""), /^Łukasz 東京/);
    assert.match(await (await openPdf(pdf)).text(), /^Łukasz 東京/);
    for (const renderer of RENDERERS) {
      assert.ok((await rasterize(pdf, renderer)).getCoverage(75, 7, 105, 25) > 40);
    }
  }
});

Deno.test("a wrong name or value lists the near ones, and changes no field", async () => {
  const file = await openPdf(FORM);
  const before = await file.save();
  const mistakes = [
    [{ nmae: "x" }, /no such field; it has "name"/],
    [{ size: "M" }, /no such option; it has "[SL]", "[SL]"/],
    [{ tea: ["g", "b"] }, /only one option/],
    [{ code: "12345" }, /at most 4 characters, received 5/],
    [{ agree: "maybe" }, /requires true or false/],
    [{ name: true }, /requires text/],
    [{ send: "x" }, /has no value/],
  ];
  for (const [values, message] of mistakes) {
    assert.throws(() => file.fill({ extras: "Milk", ...values }), message);
  }
  assert.deepEqual(await file.save(), before);
  file.fill(VALUES);
  file.fill({ name: null, agree: false, size: null, extras: [], code: undefined });
  assert.deepEqual(Object.values(readValues(file)).slice(0, 6), [
    "",
    "42",
    false,
    undefined,
    "b",
    [],
  ]);
});

testWith(
  [corpus, ...readers],
  "fill() removes XFA, and rejects an XFA-only form",
  async () => {
    const file = await openPdf(readSample("pdflib-with_xfa_fields"));
    file.fill({ [file.fields.find(({ type }) => type === "text").name]: "Tea" });
    // The sample has usage rights, which the removal of XFA invalidates.
    await assert.rejects(file.save(), { code: "ERR_INVALIDATES_SIGNATURE" });
    const saved = await file.save({ invalidateSignatures: true });
    assert.match((await runReader(saved, "pdfinfo", "@")).stdout, /Form: +AcroForm/);
    const only = await openPdf(
      createPagePdf("", { catalog: "/AcroForm<</Fields[]/XFA @content>>" }),
    );
    assert.throws(() => only.fill({ name: "x" }), { reason: "unsupported", message: /XFA-only/ });
  },
);

testWith([corpus, ...readers], "every sample's form takes a value in each field", async () => {
  for (
    const { file: name, bytes, password } of readSamples().filter(({ traits }) =>
      traits.includes("form")
    )
  ) {
    const file = await openPdf(bytes, { password });
    const values = Object.fromEntries(file.fields.flatMap(({ name, type, options, readOnly }) => {
      const value = type === "text" ? "7" : options?.at(-1) ?? type === "checkbox";
      return value && !readOnly ? [[name, value]] : [];
    }));
    file.fill(values);
    const saved = readValues(await openPdf(await file.save()));
    for (const [key, value] of Object.entries(values)) {
      assert.equal(`${saved[key]}`, `${value}`, name);
    }
    file.flatten();
    await checkWithQpdf(await file.save());
  }
});

testWith(
  [...readers, ...signers],
  "a signed file is appended to, and its signature holds",
  async () => {
    const unsigned = replaceInPdf(FORM, "/FT/Sig", "/FT/Tx ");
    for (const pdf of [unsigned, await rewriteWithQpdf(unsigned, "--object-streams=generate")]) {
      const signed = await signWithPoppler(pdf);
      const file = await openPdf(signed);
      assert.deepEqual(await file.save(), signed);
      file.fill(VALUES);
      const filled = await checkWithQpdf(await file.save());
      assert.deepEqual(filled.subarray(0, signed.length), signed);
      assert.match(await extractText(filled), /^Zoë/);
      file.flatten();
      for (
        const each of [filled, await checkWithQpdf(await file.save({ invalidateSignatures: true }))]
      ) {
        assert.match(
          (await runReader(each, "pdfsig", "-nocert", "@")).stdout,
          /Not total document signed\n.*Signature is Valid/,
        );
      }
      await assert.rejects(file.save({ password: "tea" }), /forbids a change to the encryption/);
      const copy = await mergePdfs([await openPdf(signed)]);
      assert.ok(!copy.fields.some(({ type }) => type === "signature"));
      assert.ok(
        !(await readStructure(await copy.save())).objects.some((object) => object["/ByteRange"]),
      );
    }
  },
);

testWith(
  fonts,
  "NeedAppearances in one source does not affect the other forms of a merge",
  async () => {
    const drawn = await openPdf(FORM);
    drawn.fill({ name: "東京" }, { font: await loadTestFont("cjk") });
    const stale = replaceInPdf(
      replaceInPdf(FORM, "/Fields", "/NeedAppearances true/Fields"),
      "/T(name)",
      "/T(name)/V(Alice)",
    );
    const pdf = await (await mergePdfs([drawn, await openPdf(stale)])).save();
    assert.match(await extractText(await checkWithQpdf(pdf)), /^東京[^]*Alice/);
  },
);
