import { createIdentity } from "@plinth/std/crypto";
import * as pdf from "@plinth/std/pdf";
import { type Cases, equal, fails, match, ok, SERVERS } from "../kit.ts";

const { fromMarkdown, loadFont, loadImage, PdfDocument, renderPdf, streamPdf } = pdf;
const FONTS = "/usr/share/fonts/truetype";
const PLAIN = { compress: false, date: new Date(0) };

const latin1 = (bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
const paragraph = (text, font) => renderPdf([{ type: "paragraph", text }], { ...PLAIN, font });

export default {
  async "Markdown becomes a compressed file, whole or as a stream"() {
    const blocks = await fromMarkdown(
      "# Łódź\n\n| a |\n|---|\n| **b** |\n\n" + "word ".repeat(5000),
    );
    const options = { date: new Date(0), color: "#123" };
    const bytes = await renderPdf(blocks, options);
    match(latin1(bytes), /^%PDF-1.7[^]*FlateDecode[^]*\/Count [2-9][^]*%%EOF\n$/);
    equal(new Uint8Array(await new Response(streamPdf(blocks, options)).arrayBuffer()), bytes);
  },

  async "an encrypted file is opened, stamped, merged and read"() {
    const locked = await renderPdf([{ type: "paragraph", text: "Thé" }], { password: "tea" });
    await fails(() => pdf.openPdf(locked), /give its password/);
    const file = await pdf.openPdf(locked, { password: "tea" });
    file.pages[0].draw((page) => page.text("PAID", { x: 72, y: 300 }));
    const joined = await (await pdf.mergePdfs([file, file])).save();
    equal(
      await (await pdf.openPdf(joined, { password: "tea" })).text(),
      "Thé\n\nPAID\n\f".repeat(2),
    );
  },

  async "an accessible, archival file is signed with a box, and verified"({ fixture, input }) {
    const font = await loadFont(await fixture(input.variable));
    const options = { font, title: "Tea", language: "en", archive: true, accessible: true };
    const bytes = await renderPdf(await fromMarkdown("# Tea\n\n- green"), options);
    match(latin1(bytes), /pdfaid:part>3<[^]*pdfuaid:part>1</);
    const identity = await createIdentity({ name: "Tea Ltd", algorithm: "RSA-2048" });
    const box = { page: 1, x: 9, y: 9, width: 200, height: 50 };
    const signed = await pdf.signPdf(bytes, identity, { box, font });
    const [signature] = await pdf.verifyPdf(signed, { trust: [identity.certificate] });
    ok(signature.valid);
    const file = await pdf.openPdf(signed);
    equal(await pdf.mergePdfs([file, file]).then((merged) => merged.conformance), [
      "PDF/A-3u",
      "PDF/UA-1",
    ]);
    file.pages[0].rotate(90);
    await fails(() => file.save(), /forbids a change to page 1/);
    const rotated = await file.save({ invalidateSignatures: true });
    equal((await pdf.verifyPdf(rotated))[0].laterChanges, "forbidden");
  },

  async "a PNG with alpha is embedded"() {
    const png =
      "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==";
    const doc = new PdfDocument(PLAIN);
    doc.addPage().image(await loadImage(Uint8Array.from(atob(png), (c) => c.charCodeAt(0))), {
      x: 0,
      y: 0,
    });
    match(latin1(await doc.save()), /\/SMask/);
  },

  async "the packaged HarfBuzz, and one from useHarfBuzz(), shape Burmese and draw emoji"(
    { fixture, input },
  ) {
    const burmese = await fixture(`${FONTS}/noto/NotoSansMyanmar-Regular.ttf`);
    const emoji = await fixture(input.emoji);
    const computeDigest = async () => {
      const bytes = await paragraph("ပေး 🚀", [await loadFont(burmese), await loadFont(emoji)]);
      return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).join();
    };
    equal(await computeDigest(), input.digest);
    await fails(() => pdf.useHarfBuzz(burmese), /Cannot start HarfBuzz/);
    await pdf.useHarfBuzz(await fixture(input.wasm));
    equal(await computeDigest(), input.digest);
  },

  async "the system's fonts are found where there are files"({ runtime }) {
    if (!SERVERS.includes(runtime)) return await fails(() => pdf.systemFonts("a"), /in a browser/);
    const { regular } = await pdf.systemFonts("這是說明");
    ok(regular.some(({ name }) => name === "NotoSansCJKtc-Regular"));
  },

  "calls that load the same code at the same time all work": {
    on: SERVERS,
    async run({ program }) {
      const { stdout, stderr } = await program(`
        import { systemFonts } from "@plinth/std/pdf";
        const families = [systemFonts("a"), systemFonts("a", { monospace: true })];
        for (const { regular } of await Promise.all(families)) console.log(regular[0].name);`);
      equal([stdout, stderr], ["NotoSans-Regular\nDejaVuSansMono\n", ""]);
    },
  },

  "the command converts any script": {
    on: SERVERS,
    async run({ plinth }) {
      const { code, stdout } = await plinth(["pdf", "-", "--out", "-"], { stdin: "# ပေး 🚀" });
      equal([code, stdout.slice(0, 5)], [0, "%PDF-"]);
    },
  },
} satisfies Cases;
