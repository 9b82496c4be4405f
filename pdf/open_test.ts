import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { fc } from "../_testing/property.ts";
import { corpus, testWith } from "../_testing/requirements.ts";
import {
  assertReadError,
  createPagePdf,
  createPdf,
  encodeLatin1,
  formatShowText,
  formatStream,
  readPdfText,
  readSample,
  readSamples,
  replaceInPdf,
  rewriteWithQpdf,
} from "./_testing/fixtures.ts";
import { checkWithQpdf, decodeLatin1, readers, runReader } from "./_testing/readers.ts";
import { mergePdfs, openPdf, PdfDocument, PdfReadError, renderPdf, streamPdf } from "./mod.ts";

const TEA = createPagePdf(formatShowText("Tea"));
const BLOCKS = [
  { type: "heading", level: 1, text: "Thé" },
  { type: "paragraph", text: [{ text: "a link", link: "https://example.com/" }] },
  { type: "pageBreak" },
  { type: "heading", level: 2, text: "Second" },
];
const TEXT = "Thé\n\na link\n\fSecond\n\f";
const createBook = (options?) =>
  renderPdf(BLOCKS, { title: "Tea (東京)", date: new Date(0), ...options });
const deflateText = (data) => decodeLatin1(deflateSync(data));

testWith(readers, "every layout of a file gives the same pages, text and outline", async () => {
  const plain = await createBook();
  const layouts = [
    "--linearize",
    "--object-streams=generate",
    "--qdf",
    "--linearize --object-streams=generate",
  ];
  for (
    const pdf of [
      plain,
      ...await Promise.all(layouts.map((l) => rewriteWithQpdf(plain, ...l.split(" ")))),
    ]
  ) {
    const file = await openPdf(pdf);
    for (const each of [file, await openPdf(await checkWithQpdf(await file.save()))]) {
      assert.equal(await each.text(), TEXT);
      assert.deepEqual([each.info.title, each.info.created], ["Tea (東京)", new Date(0)]);
      assert.deepEqual(each.outline, [
        { title: "Thé", page: 1, children: [{ title: "Second", page: 2, children: [] }] },
      ]);
    }
  }
});

Deno.test("an update replaces objects, and a hybrid file's stream adds them", async () => {
  const old = decodeLatin1(TEA);
  const previous = /startxref\n(\d+)/.exec(old)[1];
  const content = `4 0 obj\n${formatStream(formatShowText("Milk"))}\nendobj\n`;
  const entry = `4 1\n${String(old.length).padStart(10, "0")} 00000 n \n`;
  const end = (offset, more = "") =>
    `trailer<</Size 7/Root 1 0 R/Prev ${previous}${more}>>\nstartxref\n${offset}\n%%EOF`;
  const offset = old.length + content.length;
  assert.equal(
    await readPdfText(encodeLatin1(`${old}${content}xref\n${entry}${end(offset)}`)),
    "Milk\n\f",
  );
  const row = `\x01${String.fromCharCode(old.length >> 8, old.length & 255)}`;
  const hidden = `6 0 obj\n${formatStream(row, "/Type/XRef/W[1 2 0]/Index[4 1]/Size 7")}\nendobj\n`;
  const table = `xref\n4 1\n0000000000 00001 f \n${
    end(offset + hidden.length, `/XRefStm ${offset}`)
  }`;
  assert.equal(await readPdfText(encodeLatin1(old + content + hidden + table)), "Milk\n\f");
});

Deno.test("content is read through each filter", async () => {
  const plain = formatShowText("Tea");
  const bits = [256, ...encodeLatin1(plain), 257].map((code) => code.toString(2).padStart(9, "0"));
  const lzw = bits.join("").match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, "0"), 2));
  const base85 = plain.padEnd(36).replace(
    /..../gs,
    (four) =>
      [4, 3, 2, 1, 0].map((n) =>
        String.fromCharCode(
          33 + Math.floor(new DataView(encodeLatin1(four).buffer).getUint32(0) / 85 ** n) % 85,
        )
      ).join(""),
  );
  const differences = encodeLatin1(plain).map((byte, i, all) => byte - (all[i - 1] ?? 0));
  const filters = {
    "/LZWDecode": String.fromCharCode(...lzw),
    "/ASCII85Decode": `${base85}~>`,
    "/RunLengthDecode": `\xfe ${String.fromCharCode(plain.length - 1)}${plain}\x80`,
    "[/ASCIIHexDecode/FlateDecode]": `${deflateSync(plain).toHex()}>`,
    [`/FlateDecode/DecodeParms<</Predictor 11/Columns ${plain.length}>>`]: deflateText(
      Uint8Array.of(1, ...differences),
    ),
  };
  for (const [filter, data] of Object.entries(filters)) {
    assert.equal(
      await readPdfText(createPagePdf(data, { filter: `/Filter${filter}` })),
      "Tea\n\f",
      filter,
    );
  }
  await assertReadError(
    readPdfText(createPagePdf(plain, { filter: "/Filter/Secret" })),
    "unsupported",
    /Secret/,
  );
});

testWith(
  readers,
  "openPdf() repairs wrong offsets and lengths, and save() keeps all pages",
  async () => {
    const corruptions = {
      "a wrong offset": [/0000000\d+ 00000 n \n(?=trailer)/, "0000000011 00000 n \n"],
      "a wrong start": [/startxref\n\d+/, "startxref\n17"],
      "no table": [/xref[^]*(?=trailer)/, ""],
      "bytes before": [/^/, "HTTP/1.1 200 OK\r\n\r\n"],
      "bytes after": [/$/, `${"\0".repeat(3000)}<html>`],
      "a short length": [/Length \d+/, "Length 10"],
      "a long length": [/Length \d+/, "Length 99"],
      "changed line ends": [/\n/g, "\r\n"],
      "no endobj": [/endobj/g, "      "],
      "no end mark": [/startxref[^]*/, ""],
    };
    for (const [name, [from, to]] of Object.entries(corruptions)) {
      const file = await openPdf(replaceInPdf(TEA, from, to));
      assert.equal(await file.text(), "Tea\n\f", name);
      assert.equal(await readPdfText(await checkWithQpdf(await file.save())), "Tea\n\f", name);
    }
  },
);

Deno.test("openPdf() rejects a non-PDF or incomplete file", async () => {
  await assertReadError(openPdf(new Uint8Array()), "foreign", /empty/);
  await assertReadError(openPdf(encodeLatin1("<!DOCTYPE html><p>404")), "foreign", /web page/);
  await assert.rejects(openPdf("a.pdf"), TypeError);
  await assertReadError(
    openPdf(replaceInPdf(TEA, "Kids[ 3", "Kids[ 2")),
    "damaged",
    /has a cycle/,
  );
  await assertReadError(openPdf(replaceInPdf(TEA, "Kids[ 3", "Kids[ 9")), "damaged", /no page/);
  const pdf = await createBook();
  for (let length = 9; length < decodeLatin1(pdf).lastIndexOf("endobj"); length += 37) {
    // Only the description may be lost, since nothing that is left leads to it.
    await readPdfText(pdf.subarray(0, length)).then(
      (text) => assert.equal(text, TEXT),
      (error) => assertReadError(Promise.reject(error), "damaged"),
    );
  }
  await assertReadError(openPdf(pdf.subarray(0, pdf.length >> 1)), "damaged", /download/);
});

Deno.test("each limit is named, and its option raises it", async () => {
  const filter = "/Filter/FlateDecode";
  const cases = [
    ["maxBytes", TEA, 100],
    ["maxObjects", TEA, 3],
    ["maxObjects", createPagePdf(formatShowText("a".repeat(30))), 20],
    [
      "maxDepth",
      createPagePdf("", { page: `/Deep ${"[".repeat(150)}${"]".repeat(150)}` }),
      undefined,
    ],
    ["maxInflatedBytes", createPagePdf(deflateText(" ".repeat(1e5)), { filter }), 1e4],
  ];
  for (const [option, pdf, value] of cases) {
    await assertReadError(readPdfText(pdf, { [option]: value }), "limit", new RegExp(option));
    assert.match(await readPdfText(pdf, { [option]: option === "maxDepth" ? 200 : 1e6 }), /\f$/);
  }
  const bomb = deflateText(deflateSync(new Uint8Array(2 ** 27 + 1), { level: 1 }));
  await assertReadError(
    readPdfText(createPagePdf(bomb, { filter: "/Filter[/Fl/Fl]" })),
    "limit",
    /maxInflatedBytes/,
  );
  await assert.rejects(openPdf(TEA, { signal: AbortSignal.abort() }), { name: "AbortError" });
});

Deno.test("a small stream that many pages inflate counts for the whole file", async () => {
  const pdf = createPdf({
    root: "<</Type/Catalog/Pages @tree>>",
    tree: `<</Type/Pages/Kids[${"@page ".repeat(5000)}]/Count 5000>>`,
    page: "<</Type/Page/Parent @tree/Contents @content>>",
    content: formatStream(deflateText(" ".repeat(9e5)), "/Filter/FlateDecode"),
  });
  await assertReadError(readPdfText(pdf, { maxInflatedBytes: 1e6 }), "limit", /small streams/);
});

testWith(readers, "each revision opens with either password, and stays encrypted", async () => {
  const kinds = [
    "40",
    "128 --use-aes=n",
    "128 --force-V4 --use-aes=n",
    "128 --use-aes=y --cleartext-metadata",
    "256 --force-R5",
    "256",
  ];
  for (const kind of kinds) {
    const pdf = await rewriteWithQpdf(
      await createBook(),
      "--object-streams=generate",
      "--encrypt",
      "thé",
      "owner",
      ...kind.split(" "),
      "--",
    );
    await assertReadError(openPdf(pdf), "password-needed");
    await assertReadError(openPdf(pdf, { password: "tea" }), "wrong-password");
    assert.equal(await readPdfText(pdf, { password: "thé" }), TEXT, kind);
    const file = await openPdf(pdf, { password: "owner" });
    assert.deepEqual([file.encrypted, file.info.title], [true, "Tea (東京)"]);
    file.pages[0].draw((page) => page.text("PAID", { x: 99, y: 400 }));
    const saved = await file.save();
    await assertReadError(openPdf(saved), "password-needed");
    assert.match(
      await readPdfText(await rewriteWithQpdf(saved, "--password=thé", "--decrypt")),
      /Thé.*PAID/s,
    );
    assert.match(
      (await runReader(await file.save({ password: null }), "pdftotext", "@", "-")).stdout,
      /PAID/,
    );
  }
  const restricted = await rewriteWithQpdf(
    TEA,
    "--encrypt",
    "",
    "owner",
    "256",
    "--print=none",
    "--",
  );
  assert.equal(await readPdfText(restricted, { password: "for another file" }), "Tea\n\f");
});

testWith(readers, "a password encrypts new and opened files with AES-256", async () => {
  const password = "pâté 東京";
  const doc = new PdfDocument({ password, title: "Tea (東京)" });
  doc.addPage().text("Thé", { x: 20, y: 20 });
  const streamed = await new Response(streamPdf(BLOCKS, { password, title: "Tea (東京)" })).bytes();
  const resaved = await (await openPdf(await createBook())).save({ password });
  for (
    const pdf of [
      await doc.save(),
      await createBook({ password, compress: false }),
      streamed,
      resaved,
    ]
  ) {
    assert.doesNotMatch(decodeLatin1(pdf), /example\.com|Second/);
    await assertReadError(openPdf(pdf), "password-needed");
    assert.match(
      (await runReader(pdf, "qpdf", `--password=${password}`, "--check", "@")).stdout,
      /R = 6.*AESv3/s,
    );
    assert.match((await runReader(pdf, "pdfinfo", "-upw", password, "@")).stdout, /Tea \(東京\)/);
    assert.match(
      (await runReader(pdf, "mutool", "draw", "-q", "-p", password, "-F", "txt", "@")).stdout,
      /Thé/,
    );
    assert.match(await readPdfText(pdf, { password }), /^Thé/);
  }
  await assert.rejects((await openPdf(TEA)).save({ password: "" }), /0 bytes/);
});

testWith([corpus], "every sample opens with its pages, and an invoice gives its XML", async () => {
  for (const { file: name, bytes, password, pages } of readSamples()) {
    assert.equal((await openPdf(bytes, { password })).pages.length, pages, name);
  }
  const [xml] = (await openPdf(readSample("zugferd-EN16931_Einfach"))).attachments;
  assert.deepEqual([xml.name, xml.type], ["factur-x.xml", "text/xml"]);
  assert.match(decodeLatin1(xml.bytes()), /<\/rsm:CrossIndustryInvoice>\s*$/);
});

Deno.test("a changed file gives a result or a PdfReadError", async () => {
  const plain = await createBook({ compress: false });
  const tagged = createPagePdf(`/P<</MCID 0>>BDC ${formatShowText("Tea")}EMC`, {
    catalog: "/StructTreeRoot<</K @table/RoleMap<</Cell/TD>>/ClassMap<</Wide<</O/Layout>>>>>>",
    page: "/Annots[@link]",
    link: "<</Subtype/Link/Rect[0 0 9 9]>>",
    table: "<</S/Table/Pg @page/K<</S/TR/K[@head @cell]>>>>",
    head: "<</S/TH/ID(head)/K[0]/A<</O/Table/RowSpan 2>>>>",
    cell: "<</S/Cell/C/Wide/A<</O/Table/Headers[(head)]>>/K<</Type/OBJR/Obj @link>>>>",
  });
  const seeds = [
    plain,
    await createBook(),
    await (await mergePdfs([await openPdf(plain)])).save(),
    tagged,
  ];
  const words = [
    "",
    "0",
    "-1",
    "1e9",
    "99999999999",
    "[",
    "<<",
    ">>",
    "(",
    "/",
    "null",
    " 1 0 R ",
    " 2 0 R ",
    "obj",
  ];
  const change = fc.tuple(
    fc.noBias(fc.nat(1e6)),
    fc.nat(8),
    fc.oneof(fc.constantFrom(...words), fc.string({ unit: "binary-ascii", maxLength: 3 })),
    fc.boolean(),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.nat(seeds.length - 1),
      fc.array(change, { minLength: 1, maxLength: 6 }),
      async (n, changes) => {
        const text = changes.reduce((text, [position, cut, word, keepsOffsets]) => {
          const offset = position % text.length;
          return text.slice(0, offset) + word +
            text.slice(offset + (keepsOffsets ? word.length : cut));
        }, decodeLatin1(seeds[n]));
        try {
          const file = await openPdf(encodeLatin1(text));
          assert.ok([file.info, file.outline, file.fields, file.attachments].every(Boolean));
          assert.equal((await file.text()).split("\f").length, file.pages.length + 1);
          assert.equal(
            (await openPdf(await (await mergePdfs([{ file, pages: [1] }, file])).save())).pages
              .length,
            file.pages.length + 1,
          );
          await file.save();
        } catch (error) {
          if (!(error instanceof PdfReadError)) throw error;
        }
      },
    ),
    { numRuns: Number(Deno.env.get("PLINTH_FUZZ_RUNS") ?? 600) },
  );
});
