import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { encodeText } from "../_internal/text.ts";
import { createKeyDirectory, OPENSSL } from "../_testing/identities.ts";
import { requireSystemFile, testWith } from "../_testing/requirements.ts";
import { Certificate, PublicKey } from "./mod.ts";

const ROOTS = "/etc/ssl/certs/ca-certificates.crt";

testWith([OPENSSL], "a certificate's fields are those that OpenSSL prints", async () => {
  using dir = createKeyDirectory();
  await dir.issue("root", "P-384");
  await dir.issue(
    "leaf",
    "rsa:2048",
    "root",
    ...["-subj", '/C=GB/O=Thé, "Ltd"/OU=a\\+b+UID=7/CN=#茶 😀/emailAddress=a@example.com'],
    ...["-multivalue-rdn", "-days", "20000", "-set_serial", "0x80ff"],
    ...["-addext", "basicConstraints=CA:FALSE"],
    ...["-addext", "keyUsage=digitalSignature,keyAgreement,decipherOnly"],
  );
  const [root, leaf] = ["root.crt", "leaf.crt"].map((name) => Certificate.fromPem(dir.text(name)));
  const date = (value) => value.toISOString().replace("T", " ").replace(".000", "");
  assert.equal(
    await dir.openssl(
      "x509 -in leaf.crt -noout -subject -issuer -serial -dates -dateopt iso_8601 " +
        "-fingerprint -sha256 -nameopt RFC2253,-esc_msb",
    ),
    `subject=${leaf.subject}\nissuer=${leaf.issuer}\nserial=${leaf.serialNumber}\n` +
      `notBefore=${date(leaf.notBefore)}\nnotAfter=${date(leaf.notAfter)}\n` +
      `sha256 Fingerprint=${leaf.fingerprint}\n`,
  );
  assert.deepEqual(
    [leaf, root].map((
      { commonName, isCa, keyUsage, algorithm },
    ) => [commonName, isCa, keyUsage, algorithm]),
    [
      ["#茶 😀", false, ["digitalSignature", "keyAgreement", "decipherOnly"], "RSA-2048"],
      ["root", true, undefined, "P-384"],
    ],
  );
  await dir.openssl("x509 -in leaf.crt -outform DER -out leaf.der");
  assert.deepEqual([leaf.toPem(), leaf.toDer()], [dir.text("leaf.crt"), dir.bytes("leaf.der")]);

  const pem = leaf.toPem();
  for (
    const form of [
      dir.bytes("leaf.der").buffer,
      leaf.toDer().toBase64(),
      pem.replaceAll("\n", "\r\n"),
      encodeURIComponent(pem),
      encodeText({ text: pem, encoding: "utf-16le", bom: true }),
      dir.text("leaf.key") + pem + root.toPem(),
      await dir.openssl("x509 -in leaf.crt -text"),
      await dir.openssl("x509 -in leaf.crt -trustout -addtrust serverAuth"),
    ]
  ) assert.ok(Certificate.fromPem(form).equals(leaf) && Certificate.fromDer(form).equals(leaf));
  assert.equal(leaf.equals(root), false);
  assert.equal(
    PublicKey.fromPem(root.toPem()).toPem(),
    await dir.openssl("pkey -in root.key -pubout"),
  );
  assert.throws(() => Certificate.fromPem(dir.text("leaf.key")), {
    reason: "wrong-kind",
    message: /^Cannot read the certificate: it is a private key/,
  });
});

testWith([OPENSSL], "a certificate verifies OpenSSL's signatures, and no others", async () => {
  using dir = createKeyDirectory({ message: "pay 5" });
  for (const key of ["rsa:2048", "P-256", "P-521"]) {
    await dir.issue("signer", key);
    const certificate = Certificate.fromPem(dir.text("signer.crt"));
    const cases = ["SHA-1", "SHA-256", "SHA-512"].map((
      hash,
    ) => [`-${hash.replace("-", "")}`, { hash }]);
    if (key.startsWith("rsa")) {
      cases.push(["-sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:32", {
        pssSaltLength: 32,
      }]);
    }
    for (const [flags, options] of cases) {
      await dir.openssl(`dgst ${flags} -sign signer.key -out sig message`);
      const signature = dir.bytes("sig");
      const verdicts = await Promise.all([
        certificate.verify("pay 5", signature, options),
        certificate.verify("pay 6", signature, options),
        certificate.verify("pay 5", signature, { hash: "SHA-384" }),
        certificate.verify("pay 5", signature.subarray(1), options),
        certificate.verify("pay 5", new Uint8Array(), options),
      ]);
      assert.deepEqual(verdicts, [true, false, false, false, false], `${key} ${flags}`);
    }
  }
});

testWith([OPENSSL], "an issuer is known by its signature, not only by its name", async () => {
  using dir = createKeyDirectory();
  await dir.issue("root", "rsa:2048");
  await dir.issue("twin", "rsa:2048", undefined, "-subj", "/CN=root");
  await dir.issue("plain", "P-256", "root");
  await dir.issue("pss", "P-256", "root", "-sigopt", "rsa_padding_mode:pss", "-sha384");
  const [root, twin, ...leaves] = ["root", "twin", "plain", "pss"]
    .map((name) => Certificate.fromPem(dir.text(`${name}.crt`)));
  for (const leaf of leaves) {
    const verdicts = await Promise.all([root, twin, leaf].map((one) => leaf.isIssuedBy(one)));
    assert.deepEqual(verdicts, [true, false, false]);
  }
});

testWith(
  [requireSystemFile(ROOTS, "ca-certificates")],
  "every root of the system reads",
  async () => {
    const roots = Certificate.allFromPem(Deno.readFileSync(ROOTS));
    assert.ok(roots.length > 100);
    for (const root of roots) {
      const theirs = new X509Certificate(root.toPem());
      assert.deepEqual(
        [root.fingerprint, root.notBefore, root.notAfter, root.isCa],
        [theirs.fingerprint256, new Date(theirs.validFrom), new Date(theirs.validTo), theirs.ca],
      );
      if (root.subject === root.issuer) assert.ok(await root.isIssuedBy(root), root.subject);
    }
  },
);
