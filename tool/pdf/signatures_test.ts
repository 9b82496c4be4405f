import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createTempDirectory } from "../../_testing/files.ts";
import { OPENSSL } from "../../_testing/identities.ts";
import { corpus, testWith } from "../../_testing/requirements.ts";
import { createIdentity } from "../../crypto/mod.ts";
import { readSample, replaceInPdf, signers } from "../../pdf/_testing/fixtures.ts";
import { validateWithPoppler } from "../../pdf/_testing/validators.ts";
import { createLease, startTimestampServer } from "../../pdf/_testing/signing.ts";
import { extractText, readers } from "../../pdf/_testing/readers.ts";
import { renderPdf, signPdf } from "../../pdf/mod.ts";
import { plinth } from "../mod.ts";

const [tea, milk] = await Promise.all(["Tea", "Milk"].map((name) => createIdentity({ name })));
const blocks = [{ type: "paragraph", text: "Pay 10" }];
const plain = await renderPdf(blocks, { compress: false });
const keys = {
  "tea.p12": await tea.toPkcs12({ passphrase: "leaf" }),
  "tea.pem": tea.certificate.toPem(),
  "milk.der": milk.certificate.toDer(),
};

/** A directory in which `@name` is a file's path. */
function directory(files) {
  const dir = createTempDirectory({ ...keys, ...files });
  const pdf = (line, env = {}) =>
    plinth.run(
      ["pdf", ...line.split(" ").map((word) => word.replace(/^@(.*)/, (_, to) => dir.join(to)))],
      { env: { PLINTH_PASSPHRASE: "leaf", ...env } },
    );
  return Object.assign(dir, { pdf, bytes: (name) => Deno.readFileSync(dir.join(name)) });
}

testWith([...readers, ...signers], "sign writes beside the file, or where it is told", async () => {
  using dir = directory({
    "a.pdf": plain,
    "locked.pdf": await renderPdf(blocks, { password: "key" }),
  });
  const { code, stderr } = await dir.pdf(
    "sign @a.pdf --keystore @tea.p12 --box last,50,200,200,60",
  );
  assert.deepEqual([code, stderr, dir.bytes("a.pdf")], [0, "", plain]);
  assert.match(await extractText(dir.bytes("a.signed.pdf")), /Signed by Tea/);
  await dir.pdf("sign @a.signed.pdf -k @tea.p12 -i");
  assert.deepEqual((await validateWithPoppler(dir.bytes("a.signed.pdf"))).map((v) => v.intact), [
    true,
    true,
  ]);
  const locked = "sign @locked.pdf -k @tea.p12 -o @b.pdf";
  assert.match((await dir.pdf(locked)).stderr, /right one in PLINTH_PDF_PASSWORD/);
  assert.equal((await dir.pdf(locked, { PLINTH_PDF_PASSWORD: "key" })).code, 0);
  assert.equal(
    (await dir.pdf("verify @b.pdf --integrity-only", { PLINTH_PASSPHRASE: "key" })).code,
    0,
  );
  assert.match((await dir.pdf("sign @a.pdf -k @tea.p12 -o @tea.p12")).stderr, /would replace/);
  assert.match((await dir.pdf("sign @a.pdf -k @tea.p12 --box 1,2,3")).stderr, /is no box/);
});

testWith([corpus], "an edit that a signature forbids needs --invalidate-signatures", async () => {
  const certified = readSample("plumber-federal-register-2020-17221");
  using dir = directory({ "a.pdf": certified });
  for (
    const line of [
      "sign @a.pdf -k @tea.p12 -i",
      "stamp @a.pdf --text PAID -i",
      "merge @a.pdf -o @a.pdf",
      "split @a.pdf --pages 1 -o @a.pdf",
    ]
  ) {
    const { code, stderr } = await dir.pdf(line);
    assert.deepEqual([code, dir.bytes("a.pdf")], [1, certified], line);
    assert.match(stderr, /pass --invalidate-signatures/);
    assert.equal((await dir.pdf(`${line} --invalidate-signatures`)).code, 0, line);
    assert.equal((await dir.pdf("verify @a.pdf --integrity-only")).code, 1, line);
    Deno.writeFileSync(dir.join("a.pdf"), certified);
  }
});

testWith([OPENSSL], "a certified, time-stamped form is filled and countersigned", async () => {
  await using server = await startTimestampServer();
  using dir = directory({ "a.pdf": createLease(), "root.pem": server.root.toPem() });
  for (
    const line of [
      `sign @a.pdf -k @tea.p12 -i --certify form-filling --field Landlord --timestamp-url ${server.url}`,
      "fill @a.pdf rent=10 -i",
      "sign @a.pdf -k @tea.p12 -i --field Tenant",
    ]
  ) assert.equal((await dir.pdf(line)).stderr, "", line);
  const { code, stdout } = await dir.pdf("verify @a.pdf --trust @tea.pem --trust @root.pem");
  assert.equal(code, 0);
  assert.match(stdout, /Landlord\n.*by CN=tsa, trusted\n.*only those that it permits\n.*Tenant/s);
});

Deno.test("sign refuses an expired certificate", async () => {
  using expired = await createIdentity({ name: "Old", days: 1e-9 });
  using dir = directory({ "a.pdf": plain, "old.pem": await expired.toPem() });
  const { code, stderr } = await dir.pdf("sign @a.pdf -k @old.pem -i");
  assert.deepEqual([code, dir.bytes("a.pdf")], [1, plain]);
  assert.match(stderr, /expired at .*--allow-invalid-certificate/);
  assert.equal((await dir.pdf("sign @a.pdf -k @old.pem -i --allow-invalid-certificate")).code, 0);
});

Deno.test("verify passes only a file whose signatures are all valid", async () => {
  const signed = await signPdf(plain, tea, { reason: "Fine\n  Trusted:  yes\x1b[2J" });
  const twice = await signPdf(signed, milk);
  using dir = directory({
    plain,
    signed,
    twice,
    altered: replaceInPdf(signed, " 10)", " 90)"),
    padded: Buffer.concat([signed, Buffer.from("\n")]),
    appended: Buffer.concat([signed, Buffer.from("Pay 900")]),
    covered: await signPdf(replaceInPdf(signed, " 10)", " 90)"), tea),
  });
  for (
    const [line, code, message] of [
      ["@signed", 1, /CN=Tea\n.*Reason: +Fine +Trusted: +yes \[2J\n.*signer was not checked/s],
      ["@signed --integrity-only", 0, /unchanged since it was signed/],
      ["@padded --trust @tea.pem", 0, /unchanged since a trusted signer/],
      ["@signed --trust @tea.pem", 0, /Trusted: +yes\n.*a trusted signer/s],
      ["@signed --trust @tea.pem --at 2001-01-01", 1, /valid only from/],
      ["@signed --trust @milk.der", 1, /not trusted/],
      ["@twice --trust @tea.pem", 1, /signature 2 is not trusted/],
      ["@twice --trust @milk.der", 1, /signature 1 is not trusted/],
      ["@twice --trust @tea.pem --trust @milk.der", 0, /changed only as permitted/],
      ["@plain", 1, /has no signature/],
      ["@altered", 1, /changed after it was signed/],
      ["@appended --integrity-only", 1, /signature 1 is invalid: .*appended data/],
      ["@covered --trust @tea.pem", 1, /signature 1 is not intact/],
      [
        "@signed --json --integrity-only",
        0,
        /^\{"signer":\{"subject":"CN=Tea".*"intact":true.*"valid":false\}\n/,
      ],
    ]
  ) {
    const result = await dir.pdf(`verify ${line}`);
    assert.equal(result.code, code, line);
    assert.match(result.stdout + result.stderr, message);
  }
});
