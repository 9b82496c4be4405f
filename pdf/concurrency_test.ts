// The result of an async function reflects its arguments at the call, whatever changes afterwards.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { testWith } from "../_testing/requirements.ts";
import { createIdentity, loadIdentity } from "../crypto/mod.ts";
import { readPdfText } from "./_testing/fixtures.ts";
import { fonts } from "./_testing/readers.ts";
import { createLease } from "./_testing/signing.ts";
import {
  mergePdfs,
  openPdf,
  PdfDocument,
  renderPdf,
  signPdf,
  systemFonts,
  verifyPdf,
} from "./mod.ts";

const NAMES = ["Ada", "Bea", "Cy"];
const password = "tea";
const findNames = (text) => NAMES.filter((name) => text.includes(name)).join();

/** Calls `start` for each name without waiting, and returns the names in each resulting text. */
async function runConcurrently(start) {
  return (await Promise.all(NAMES.map(start))).map(findNames);
}

Deno.test("save(), mergePdfs() and text() see an opened file as it is at the call", async () => {
  const file = await openPdf(createLease());
  for (
    const readText of [
      async () => readPdfText(await file.save({ password }), { password }),
      async () => (await mergePdfs([file])).text(),
      () => file.text(),
      () => file.pages[0].text(),
      async () => JSON.stringify(await file.pages[0].words()),
    ]
  ) {
    const results = await runConcurrently((name) => {
      file.fill({ rent: name });
      return readText();
    });
    assert.deepEqual(results, NAMES, `${readText}`);
  }
});

Deno.test("PdfDocument.save() omits what is drawn after the call", async () => {
  const document = new PdfDocument({ password });
  const page = document.addPage();
  const results = await runConcurrently(async (name, index) => {
    page.text(name, { x: 20, y: 20 + 20 * index });
    return readPdfText(await document.save(), { password });
  });
  assert.deepEqual(results, ["Ada", "Ada,Bea", "Ada,Bea,Cy"]);
});

Deno.test("renderPdf() copies its blocks and options", async () => {
  const row = [""];
  const options = {
    attachments: [{ name: "a.txt", type: "text/plain", bytes: new Uint8Array(3) }],
  };
  const results = await runConcurrently(async (name) => {
    row[0] = name;
    options.title = name;
    options.attachments[0].bytes.set(new TextEncoder().encode(name));
    const file = await openPdf(await renderPdf([{ type: "table", rows: [row] }], options));
    return await file.text() + file.info.title +
      new TextDecoder().decode(file.attachments[0].bytes());
  });
  assert.deepEqual(results, NAMES);
});

Deno.test("opening, signing and verifying copy their buffers and options", async () => {
  const options = { name: "Tea", algorithm: "RSA-2048" };
  const creating = createIdentity(options);
  options.name = "Other";
  using identity = await creating;
  assert.equal(identity.certificate.commonName, "Tea");
  const callAndErase = (bytes, call) => {
    const buffer = bytes.slice();
    const result = call(buffer);
    buffer.fill(0);
    return result;
  };
  const signOptions = { reason: "First" };
  const signing = callAndErase(createLease(), (buffer) => signPdf(buffer, identity, signOptions));
  signOptions.reason = "Second";
  const signed = await signing;
  const [{ intact, reason }] = await callAndErase(signed, verifyPdf);
  assert.deepEqual([intact, reason], [true, "First"]);
  assert.match(await (await callAndErase(signed, openPdf)).text(), /Pay 10/);
  const borrowed = await openPdf(Buffer.from(signed), { copy: false });
  assert.deepEqual(await borrowed.save(), signed);
  const message = Uint8Array.of(1, 2);
  const signature = await callAndErase(message, (buffer) => identity.sign(buffer));
  assert.ok(
    await callAndErase(message, (buffer) => identity.certificate.verify(buffer, signature)),
  );
  using loaded = await callAndErase(new TextEncoder().encode(await identity.toPem()), loadIdentity);
  assert.ok(loaded.certificate.equals(identity.certificate));
});

testWith(fonts, "concurrent systemFonts() calls share each font", async () => {
  const families = await Promise.all(Array.from({ length: 16 }, () => systemFonts("Tea 東京")));
  assert.equal(
    new Set(families.flatMap(({ regular }) => regular)).size,
    families[0].regular.length,
  );
});

Deno.test("spans with one note object share a footnote, in arrays and generators alike", async () => {
  const note = ["Shared", " note"];
  const text = [{ text: "Tea", note }];
  const table = { type: "table", rows: [[text]].values() };
  const pdf = await renderPdf([
    { type: "paragraph", text },
    { type: "paragraph", text: [{ text: "Milk", note }] },
    table,
  ]);
  assert.equal((await readPdfText(pdf)).match(/Shared note/g).length, 1);
});
