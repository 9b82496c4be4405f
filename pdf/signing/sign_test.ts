import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createKeyDirectory, OPENSSL } from "../../_testing/identities.ts";
import { runScript } from "../../_testing/process.ts";
import { corpus, testWith } from "../../_testing/requirements.ts";
import { createIdentity, generateKey, loadIdentity } from "../../crypto/mod.ts";
import {
  createPagePdf,
  formatShowText,
  readSample,
  readSamples,
  rewriteWithQpdf,
  signers,
} from "../_testing/fixtures.ts";
import {
  assertConform,
  pyHanko,
  validateWithPoppler,
  validateWithPyHanko,
  veraPdf,
} from "../_testing/validators.ts";
import {
  checkWithQpdf,
  decodeLatin1,
  extractText,
  extractWords,
  fonts,
  rasterize,
  readers,
} from "../_testing/readers.ts";
import { createLease } from "../_testing/signing.ts";
import { openPdf, renderPdf, signPdf, verifyPdf } from "../mod.ts";

const plain = await renderPdf([{ type: "paragraph", text: "Two teas" }]);
const tea = await createIdentity({ name: "Tea Ltd" });
const box = { page: 1, x: 20, y: 100, width: 160, height: 50 };
const WHOLE = { intact: true, coversWholeFile: true };
const EARLIER = { intact: true, coversWholeFile: false };

testWith(
  [...signers, ...readers, OPENSSL, pyHanko.missing],
  "RSA and ECDSA signatures, shown or not, pass pdfsig, pyHanko and openssl cms",
  async () => {
    using dir = createKeyDirectory();
    await dir.issue("ca", "P-256");
    let pdf = plain;
    for (const [i, key] of ["rsa:2048", "P-256", "P-384"].entries()) {
      await dir.issue(`s${i}`, key, "ca", "-addext", "keyUsage=digitalSignature,nonRepudiation");
      using identity = await loadIdentity([`s${i}.key`, `s${i}.crt`].map(dir.bytes));
      const before = pdf;
      pdf = await signPdf(pdf, identity, {
        box: i === 1 ? undefined : { ...box, y: 200 + 30 * i },
      });
      assert.deepEqual(pdf.subarray(0, before.length), before);
    }
    assert.deepEqual(await validateWithPoppler(await checkWithQpdf(pdf)), [
      EARLIER,
      EARLIER,
      WHOLE,
    ]);
    const later = "INTACT:TRUSTED,EXTENDED_WITH_FORM_FILLING,ACCEPTABLE_MODIFICATIONS";
    assert.deepEqual(await validateWithPyHanko(pdf, dir.text("ca.crt")), [
      later,
      later,
      "INTACT:TRUSTED,UNTOUCHED",
    ]);
    for (const range of decodeLatin1(pdf).matchAll(/ByteRange\[0 (\d+) (\d+) (\d+)/g)) {
      const [gap, gapEnd, rest] = range.slice(1).map(Number);
      dir.write("value", Buffer.from(decodeLatin1(pdf.subarray(gap + 1, gapEnd - 1)), "hex"));
      dir.write("data", Buffer.concat([pdf.subarray(0, gap), pdf.subarray(gapEnd, gapEnd + rest)]));
      await dir.openssl(
        "cms -verify -cades -binary -inform DER -in value -content data -CAfile ca.crt",
      );
      // PAdES has the time in the dictionary only.
      assert.doesNotMatch(
        await dir.openssl("cms -cmsout -print -inform DER -in value"),
        /signingTime/,
      );
    }
  },
);

testWith([...signers, corpus], "every real file can be signed, and reads as before", async () => {
  for (const { file, bytes, password } of readSamples()) {
    const options = { password: password ?? undefined };
    const signed = await signPdf(bytes, tea, {
      ...options,
      reason: "Geprüft",
      invalidateSignatures: /federal-register|with_xfa_fields/.test(file),
    });
    const ours = await verifyPdf(signed, { ...options, trust: [tea.certificate] });
    const { trusted, coversWholeFile, reason } = ours.at(-1);
    assert.deepEqual([trusted, coversWholeFile, reason], [true, true, "Geprüft"], file);
    const again = await verifyPdf(
      await signPdf(signed, tea, { ...options, invalidateSignatures: true }),
      options,
    );
    assert.equal(again.at(-2).laterChanges, "permitted", file);
    const theirs = await validateWithPoppler(signed, ...password ? ["-upw", password] : []);
    assert.deepEqual(theirs, [...ours.slice(1).map(() => EARLIER), WHOLE], file);
    const [before, after] = await Promise.all([bytes, signed].map((pdf) => openPdf(pdf, options)));
    const readSignatureValues = ({ fields }) => fields.filter(({ type }) => type !== "signature");
    assert.deepEqual(readSignatureValues(after), readSignatureValues(before), file);
    assert.equal(after.pages.length, before.pages.length, file);
  }
});

testWith([...readers, pyHanko.missing], "an encrypted file stays encrypted", async () => {
  for (const cipher of [["256"], ["128", "--use-aes=y"], ["128", "--use-aes=n"]]) {
    const locked = await rewriteWithQpdf(plain, "--encrypt", "user", "owner", ...cipher, "--");
    await assert.rejects(signPdf(locked, tea), { reason: "password-needed" });
    const signed = await signPdf(locked, tea, { password: "user", reason: "A secret", box });
    assert.doesNotMatch(decodeLatin1(signed), /secret/);
    assert.match(await extractText(signed, ["-upw", "user"]), /Two teas.*A secret/s);
    assert.deepEqual(await validateWithPoppler(signed, "-upw", "user"), [WHOLE]);
    assert.equal((await verifyPdf(signed, { password: "owner" }))[0].reason, "A secret");
    if (cipher[0] !== "256") continue;
    const [verdict] = await validateWithPyHanko(
      signed,
      tea.certificate.toPem(),
      "--password",
      "user",
    );
    assert.match(verdict, /^INTACT:.*UNTOUCHED/);
  }
});

testWith(readers, "the box is upright and positioned on a rotated or cropped page", async () => {
  const date = new Date("2027-03-31T09:30:00Z");
  for (const page of ["", "/Rotate 90", "/Rotate 180/CropBox[10 10 290 190]", "/Rotate 270"]) {
    const options = { box, date, reason: "Read) Tj (", location: "Köln" };
    const signed = await checkWithQpdf(await signPdf(createPagePdf("", { page }), tea, options));
    assert.equal(
      await extractText(signed),
      "Signed by Tea Ltd\nKöln, 2027-03-31 09:30 UTC\nRead) Tj (",
    );
    const { getCoverage } = await rasterize(signed, "mupdf");
    assert.ok(
      getCoverage(24, 104, 176, 146) > 100 && getCoverage() - getCoverage(19, 99, 181, 151) < 1,
      page,
    );
    const words = await extractWords(signed);
    assert.ok(words[0].left < words[1].left && words[0].top < words.at(-1).top, page);
  }
});

testWith(fonts, "a name in any script gets one of the system's fonts", async () => {
  using identity = await createIdentity({ name: "茶社 Чай" });
  assert.match(await extractText(await signPdf(plain, identity, { box })), /Signed by 茶社 Чай/);
  await assert.rejects(signPdf(plain, identity, { box, font: "Courier" }), /Cannot draw "茶"/);
});

testWith([...fonts, corpus, veraPdf.missing], "others' PDF/A files stay valid", async () => {
  const twice = async (name) => await signPdf(await signPdf(readSample(name), tea), tea, { box });
  await Promise.all([
    assertConform({ first: await twice("pypdf-crazyones-pdfa") }, "1b"),
    assertConform({
      withoutIntent: await twice("zugferd-EN16931_Einfach"),
      withIntent: await twice("zugferd-Facture_FR_MINIMUM"),
    }, "3b"),
  ]);
  await assert.rejects(
    signPdf(readSample("pypdf-crazyones-pdfa"), tea, { box, font: "Helvetica" }),
    /PDF\/A file must embed its fonts/,
  );
});

testWith(readers, "fields with NeedAppearances get appearances before signing", async () => {
  const form = createPagePdf(formatShowText("Name"), {
    catalog: "/AcroForm<</Fields[@field]/NeedAppearances true>>",
    page: "/Annots[@field]",
    field: "<</Subtype/Widget/FT/Tx/T(Signature1)/V(Ada)/Rect[100 100 200 120]/F 4>>",
  });
  const file = await openPdf(await signPdf(form, tea));
  assert.deepEqual(file.fields.map(({ name }) => name), ["Signature1", "Signature2"]);
  assert.match(await extractText(await file.save()), /Ada/);
  assert.doesNotMatch(
    decodeLatin1(await rewriteWithQpdf(await file.save(), "--qdf")),
    /NeedAppearances/,
  );
});

Deno.test("the same input gives the same bytes, and no reason is mistaken for the placeholder", async () => {
  const options = { date: new Date(0), reason: "/ByteRange[0 1 2 3]/Contents<00>" };
  const signed = await signPdf(plain, tea, options);
  assert.deepEqual(await signPdf(plain, tea, options), signed);
  const [{ intact, reason, date }] = await verifyPdf(signed);
  assert.deepEqual({ intact, reason, date }, { intact: true, ...options });
});

Deno.test("signPdf() names an invalid argument", async () => {
  using key = generateKey();
  await assert.rejects(signPdf(plain, key), /has no certificate/);
  for (
    const [options, message] of [
      [{ box: { ...box, page: 2 } }, /`box.page` .*received 2/],
      [{ box: { ...box, x: 500 } }, /page 1 is 595.* by 841/],
      [{ box: { ...box, width: 0 } }, /`box.width`/],
      [{ box: { ...box, width: 2, height: 1 } }, /enlarge it/],
      [{ date: new Date(NaN) }, /valid Date/],
      [{ reason: 4 }, /`reason` must be a string/],
      [{ reason: "\x1bfr\x1bx" }, /`reason` must not contain/],
      [{ certify: "form-fill" }, /did you mean "form-filling"/],
      [{ timestampURL: "" }, /unknown option "timestampURL"/],
      [{ field: "Tenant", box }, /cannot be combined/],
      [{ field: "Tenant" }, /no signature field has that name/],
    ]
  ) await assert.rejects(signPdf(plain, tea, options), message);
  await assert.rejects(signPdf(new Uint8Array(9), tea), { reason: "foreign" });
});

Deno.test("signing needs no permission, and says so where a font would", async () => {
  const { stdout } = await runScript(`
    import { createIdentity } from "@plinth/std/crypto";
    import { renderPdf, signPdf } from "@plinth/std/pdf";
    const [pdf, box] = [await renderPdf([]), ${JSON.stringify(box)}];
    for (const name of ["Tea", "茶"]) {
      const signing = signPdf(pdf, await createIdentity({ name }), { box });
      console.log(await signing.then(() => "signed", (error) => error.message));
    }`);
  assert.match(
    stdout,
    /^signed\nCannot draw the signature's box: Helvetica lacks 茶.*pass `font`\n$/,
  );
});

testWith(
  [...readers, ...signers],
  "a signature fills an existing field, and shows in its box",
  async () => {
    const signed = await checkWithQpdf(
      await signPdf(createLease(), tea, { field: "Tenant", certify: "form-filling" }),
    );
    const { fields } = await openPdf(signed);
    assert.deepEqual(fields.map(({ value }) => value), ["", "", false, true, ""]);
    assert.deepEqual(await validateWithPoppler(signed), [WHOLE]);
    const { left, top, bottom } = (await extractWords(signed)).find(({ text }) =>
      text === "Signed"
    );
    assert.ok(left >= 20 && top >= 142 && bottom <= 160);
    assert.equal((await verifyPdf(signed))[0].field, "Tenant");
    await assert.rejects(signPdf(signed, tea, { field: "Tenant" }), /already signed/);
    await assert.rejects(signPdf(signed, tea, { field: "rent" }), /unsigned ones are: "Landlord"/);
    await assert.rejects(
      signPdf(signed, tea, { certify: "annotations" }),
      /only to the first signature/,
    );
  },
);

Deno.test("a field's mandatory seed values are met, or the signature is refused", async () => {
  const lease = createLease("/SV<</Ff 8/Reasons[(Agreed)]/DigestMethod[/SHA512]>>");
  await assert.rejects(
    signPdf(lease, tea, { field: "Landlord" }),
    /requires \/Reasons, one of "Agreed"/,
  );
  assert.ok(
    (await verifyPdf(await signPdf(lease, tea, { field: "Landlord", reason: "Agreed" })))[0].intact,
  );
});
