import assert from "node:assert/strict";
import { createIdentity } from "../../crypto/mod.ts";
import { testWith } from "../../_testing/requirements.ts";
import { createPagePdf } from "../_testing/fixtures.ts";
import { fonts } from "../_testing/readers.ts";
import { assertConform, veraPdf } from "../_testing/validators.ts";
import { openPdf, renderPdf, signPdf, verifyPdf } from "../mod.ts";

Deno.test("setInfo sets, keeps and removes entries", async () => {
  const file = await openPdf(createPagePdf(""));
  file.setInfo({ title: "Thé <$&>", author: "A", subject: "S" });
  file.setInfo({ author: null });
  const { title, author, subject } = (await openPdf(await file.save())).info;
  assert.deepEqual([title, author, subject], ["Thé <$&>", undefined, "S"]);
  assert.throws(() => file.setInfo({ titel: "" }), /title/);
  assert.throws(() => file.setInfo({ title: 1 }), TypeError);
});

Deno.test("setInfo keeps a signature valid", async () => {
  using signer = await createIdentity({ name: "Tea Ltd" });
  const file = await openPdf(await signPdf(createPagePdf(""), signer));
  file.setInfo({ title: "New" });
  const pdf = await file.save();
  assert.equal((await openPdf(pdf)).info.title, "New");
  assert.equal((await verifyPdf(pdf, { trust: [signer.certificate] }))[0].valid, true);
});

testWith([...fonts, veraPdf.missing], "setInfo keeps PDF/A and PDF/UA", async () => {
  const options = { archive: true, accessible: true, title: "Old", author: "Old", language: "en" };
  const file = await openPdf(await renderPdf([{ type: "paragraph", text: "Tea" }], options));
  assert.throws(() => file.setInfo({ title: null }), /PDF\/UA-1 file requires a `title`/);
  file.setInfo({ title: "Thé & 茶", author: "New", keywords: "a, b" });
  const pdf = await file.save();
  assert.doesNotMatch(new TextDecoder().decode(pdf), />Old</);
  await assertConform({ pdf }, "3u", "ua1");
});
