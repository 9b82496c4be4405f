import assert from "node:assert/strict";
import { createIdentity } from "@plinth/std/crypto";
import { createPagePdf, encodeLatin1, formatShowText } from "../_testing/fixtures.ts";
import { decodeLatin1 } from "../_testing/readers.ts";
import { openPdf, signPdf } from "../mod.ts";

const INVALIDATES = { code: "ERR_INVALIDATES_SIGNATURE", option: "invalidateSignatures" };

/** A form whose usage rights signature has a valid byte range and grants `rights`. */
function createForm(rights) {
  const placeholder = "x".repeat(30);
  const text = decodeLatin1(createPagePdf(formatShowText("Form"), {
    catalog:
      `/AcroForm<</Fields[@name]/DA(/Helv 0 Tf 0 g)>>/Perms<</UR3<</Type/Sig/ByteRange[${placeholder}]` +
      `/Contents<3000>/Reference[<</TransformMethod/UR3/TransformParams<<${rights}>>>>]>>>>`,
    page: "/Annots[@name]",
    name: "<</Type/Annot/Subtype/Widget/F 4/FT/Tx/T(name)/Rect[20 20 200 40]>>",
  }));
  const gap = text.indexOf("<3000>");
  return encodeLatin1(
    text.replace(placeholder, `0 ${gap} ${gap + 6} ${text.length - gap - 6}`.padEnd(30)),
  );
}

Deno.test("save() keeps usage rights by appending an edit that they grant", async () => {
  let bytes = createForm("/Form[/FillIn]");
  assert.deepEqual(await (await openPdf(bytes)).save(), bytes);
  for (const name of ["Ada", "Grace"]) {
    const file = await openPdf(bytes);
    file.fill({ name });
    const saved = await file.save();
    assert.deepEqual(saved.subarray(0, bytes.length), bytes);
    assert.equal((await openPdf(saved)).fields[0].value, name);
    bytes = saved;
  }
});

Deno.test("save() rejects an edit that usage rights forbid, unless invalidateSignatures", async () => {
  for (const [rights, edit, options] of [
    ["/Document[/FullSave]", (file) => file.fill({ name: "Ada" })],
    ["/Form[/FillIn]", (file) => file.flatten()],
    ["/Form[/FillIn]", (file) => file.pages[0].rotate(90)],
    ["/Form[/FillIn]", () => {}, { password: "tea" }],
  ]) {
    const file = await openPdf(createForm(rights));
    edit(file);
    await assert.rejects(file.save(options), INVALIDATES);
    assert.doesNotMatch(
      decodeLatin1(await file.save({ ...options, invalidateSignatures: true })),
      /UR3/,
    );
  }
});

Deno.test("signPdf() requires the right to sign", async () => {
  using identity = await createIdentity({ name: "Tea Ltd" });
  await assert.rejects(signPdf(createForm("/Form[/FillIn]"), identity), INVALIDATES);
  const bytes = createForm("/Signature[/Modify]");
  assert.deepEqual((await signPdf(bytes, identity)).subarray(0, bytes.length), bytes);
});
