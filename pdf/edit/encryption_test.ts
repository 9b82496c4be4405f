import assert from "node:assert/strict";
import { testWith } from "../../_testing/requirements.ts";
import { createPagePdf, formatShowText, rewriteWithQpdf } from "../_testing/fixtures.ts";
import { extractText, readers, runReader } from "../_testing/readers.ts";
import { mergePdfs, openPdf } from "../mod.ts";

const plain = createPagePdf(formatShowText("Tea"));
const encrypt = (password, ...flags) =>
  rewriteWithQpdf(plain, "--encrypt", password, "owner", ...flags, "--");
const showEncryption = async (pdf, password) =>
  (await runReader(pdf, "qpdf", `--password=${password}`, "--show-encryption", "@")).stdout;
const listPermissions = async (pdf, password) =>
  (await showEncryption(pdf, password)).match(/^.*allowed$/gm);
const CIPHERS = [
  ["40", "--print=n", "--modify=n"],
  ["128", "--use-aes=n", "--print=low"],
  ["128", "--use-aes=y", "--extract=n", "--cleartext-metadata"],
  ["256", "--modify=form"],
];

testWith(
  readers,
  "mergePdfs() keeps the passwords, cipher and permissions of an encrypted source",
  async () => {
    for (const flags of CIPHERS) {
      const source = await encrypt("user", ...flags);
      const merged = await mergePdfs([
        await openPdf(plain),
        await openPdf(source, { password: "user" }),
      ]);
      const pdf = await merged.save();
      assert.ok(merged.encrypted);
      await assert.rejects(openPdf(pdf), { reason: "password-needed" });
      assert.equal(await extractText(pdf, ["-upw", "user"]), "Tea\nTea");
      assert.equal(await showEncryption(pdf, "owner"), await showEncryption(source, "owner"));
      assert.equal(await extractText(await merged.save({ password: null })), "Tea\nTea");
    }
  },
);

testWith(readers, "a source without a user password does not unlock the others", async () => {
  const files = [
    await openPdf(await encrypt("", "256")),
    await openPdf(await encrypt("user", "256"), { password: "user" }),
  ];
  const pdf = await (await mergePdfs(files)).save();
  await assert.rejects(openPdf(pdf), { reason: "password-needed" });
  assert.equal((await openPdf(pdf, { password: "user" })).pages.length, 2);
});

testWith(readers, "a new password keeps the permissions, and is not the owner's", async () => {
  for (const flags of CIPHERS) {
    const source = await encrypt("user", ...flags);
    const pdf = await (await openPdf(source, { password: "user" })).save({ password: "new" });
    assert.deepEqual(await listPermissions(pdf, "new"), await listPermissions(source, "user"));
    assert.doesNotMatch(await showEncryption(pdf, "new"), /is owner password/);
  }
});
