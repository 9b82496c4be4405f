import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { createTempDirectory } from "../../_testing/files.ts";
import { getDenoArguments, runCommand, runForOutput } from "../../_testing/process.ts";
import { requireProgram, testWith } from "../../_testing/requirements.ts";
import { createIdentity } from "../../crypto/mod.ts";
import { emoji } from "../../pdf/_testing/fonts.ts";
import { assertConform, validateWithPoppler, veraPdf } from "../../pdf/_testing/validators.ts";
import { decodeLatin1, extractText, fonts } from "../../pdf/_testing/readers.ts";
import { renderPdf, verifyPdf } from "../../pdf/mod.ts";

const main = getDenoArguments(join(import.meta.dirname, "main.ts"), [
  "--allow-read",
  "--allow-write",
]);
const report = (dir, ...args) => runCommand(Deno.execPath(), [...main, ...args], { cwd: dir.path });
const readers = [
  requireProgram("qpdf"),
  requireProgram("pdftotext", "poppler-utils"),
  requireProgram("openssl"),
];

testWith(
  [...readers, ...fonts],
  "the report is a valid, signed PDF with the hits in order",
  async () => {
    using dir = createTempDirectory({
      "docs/best.md": "# Owls\n\nOwls, owls and more owls.",
      "docs/deep/second.txt": "One owl sat by the fern, and a moth flew past the reeds all night.",
      "docs/miss.txt": "Nothing here.",
      "docs/other.html":
        "<h2>Barns</h2><p class=owl>A barn <b>owl</b> hunts mice in the long grass of the field, far from the town.",
      "docs/photo.png": "owl",
      "docs/cut.docx": "PK\x03\x04",
    });
    const { code, stdout, stderr } = await report(dir, "--docs", "docs", "--query", "owl");
    assert.deepEqual(
      [code, stderr],
      [0, "Skipped cut.docx: its zip archive is damaged or incomplete\n"],
    );
    assert.match(
      stdout,
      /1\..*best.md: Owls\n.*2\..*deep\/second.txt: Line 1\n.*other.html: Barns\n/,
    );
    const inOut = { cwd: dir.join("out") };
    await runForOutput("qpdf", ["--check", "report.pdf"], inOut);
    const text = await runForOutput("pdftotext", ["-layout", "report.pdf", "-"], inOut);
    assert.match(
      text,
      /Query: owl.*1 +best\.md +Owls +\d\.\d\d.*more owls.*second\.txt.*One owl sat/s,
    );
    assert.match(
      text,
      /Barns\s+A barn owl hunts.*Skipped files.*photo.png +its format.*cut.docx +its zip/s,
    );
    const verify = ["dgst", "-sha256", "-verify", "public.pem", "-signature", "report.pdf.sig"];
    assert.match(await runForOutput("openssl", [...verify, "report.pdf"], inOut), /Verified OK/);
  },
);

testWith(
  [...readers, ...fonts, veraPdf.missing],
  "PDFs are searched in their language, and the report is PDF/A and PDF/UA, signed by a keystore",
  async () => {
    using identity = await createIdentity({ name: "Tee GmbH", algorithm: "RSA-2048" });
    const generateBlocks = [{ type: "paragraph", text: "Die Häuser am Fluss" }];
    using dir = createTempDirectory({
      "stadt.pdf": await renderPdf(generateBlocks),
      "locked.pdf": await renderPdf(generateBlocks, { password: "key" }),
      "scan.pdf": await renderPdf([]),
      "tee.p12": await identity.toPkcs12({ passphrase: "Blatt" }),
      "de.yaml": "query: Haus\nlanguage: German\nkeystore: tee.p12\n",
    });
    const task = (env) =>
      runCommand(Deno.execPath(), [
        ...getDenoArguments(main.at(-1), ["-RW", "--allow-env=PLINTH_PASSPHRASE"]),
        "--settings",
        "de.yaml",
      ], { cwd: dir.path, env });
    assert.match((await task({})).stderr, /in PLINTH_PASSPHRASE/);
    // The second run must not find the first one's report.
    for (const _ of [1, 2]) {
      const { stdout, stderr } = await task({ PLINTH_PASSPHRASE: "Blatt" });
      assert.match(stdout, /searched: 2\)\n.*stadt.pdf: Page 1\n.*de.yaml.*\n\n/);
      assert.match(stderr, /^Skipped locked.pdf: it needs a password\nSkipped scan.pdf: .* OCR\n$/);
    }
    const pdf = Deno.readFileSync(dir.join("out/report.pdf"));
    await assertConform({ pdf }, "3u", "ua1");
    assert.match(decodeLatin1(pdf), /\/Lang \(de\)/);
    assert.deepEqual(await validateWithPoppler(pdf), [{ intact: true, coversWholeFile: true }]);
    assert.ok((await verifyPdf(pdf, { trust: [identity.certificate] }))[0].valid);
    const verify = "dgst -sha256 -verify public.pem -signature report.pdf.sig report.pdf";
    await runForOutput("openssl", verify.split(" "), { cwd: dir.join("out") });
  },
);

testWith([...fonts, emoji], "names and text in any script are drawn, with emoji", async () => {
  const files = {
    "ဖိုင်.txt": "owl ပေး",
    "说明 🚀.md": "owl 请直接关门 🎉",
    "ছেলে/Отчёт.md": "owl ক্রম",
  };
  using dir = createTempDirectory({ ...files, "ملف.txt": "مرحبا owl" });
  const { code, stderr } = await report(dir, "--docs", ".", "--query", "owl");
  assert.deepEqual([code, stderr], [0, ""]);
  const text = await extractText(Deno.readFileSync(dir.join("out/report.pdf")), []);
  for (const part of [...Object.entries(files).flat(), "ملف", "مرحبا"]) {
    assert.ok(text.includes(part), `${part} is not in ${text}`);
  }
});

Deno.test("odd files are read, or named and skipped; without fonts, it says what it replaced", async () => {
  using dir = createTempDirectory({
    "wide.txt": Buffer.from("\uFEFFcafé Жук", "utf16le"),
    "legacy.txt": Buffer.from("café", "latin1"),
    "binary.txt": Uint8Array.of(0x89, 0, 0, 0, 0, 1, 2),
  });
  const { code, stdout, stderr } = await report(
    dir,
    "--docs",
    ".",
    "--query",
    "café",
    "--fonts",
    ".",
  );
  assert.equal(code, 0);
  assert.match(stdout, /legacy.txt.*wide.txt/s);
  assert.match(
    stderr,
    /^Skipped binary.txt: it is binary\nFound no font to embed.*\nNo font can draw "Ж"/,
  );
  const pdf = Deno.readFileSync(dir.join("out/report.pdf"));
  assert.deepEqual(
    [(await verifyPdf(pdf))[0].intact, decodeLatin1(pdf).includes("pdfaid")],
    [true, false],
  );
});

Deno.test("a missing directory or a bad setting is one line and a failure", async () => {
  using dir = createTempDirectory({
    "type.yaml": "hits: many\n",
    "range.yaml": "\nhits: 0\n",
    "key.yaml": "hist: 3\n",
    "syntax.yaml": "hits: [\n",
    "language.yaml": "language: Elvish\n",
    "keystore.yaml": "query: a\nkeystore: none.p12\n",
  });
  const cases = [
    [["--docs", "nowhere"], /read nowhere: it does not exist/],
    [["--settings", "none.yaml"], /none.yaml: no such file/],
    [["--settings", "type.yaml"], /type.yaml:1:7: .*hits.*number/],
    [["--settings", "range.yaml"], /range.yaml:2:7: hits must be/],
    [["--settings", "key.yaml"], /hist is no setting/],
    [["--settings", "language.yaml"], /language.yaml:1:11: language is "Elvish"/],
    [["--settings", "keystore.yaml"], /none.p12: it does not exist/],
    [["--settings", "syntax.yaml"], /syntax.yaml:\d/],
  ];
  for (const [args, message] of cases) {
    const { code, stderr } = await report(dir, ...args);
    assert.equal(code, 1);
    assert.match(stderr, message);
    assert.equal(stderr.trimEnd().split("\n").length, 1);
  }
});
