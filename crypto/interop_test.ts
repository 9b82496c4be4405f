import assert from "node:assert/strict";
import { createTempDirectory } from "../_testing/files.ts";
import { runCommand, runForOutput } from "../_testing/process.ts";
import { requireProgram, testWith } from "../_testing/requirements.ts";
import { generateKey, PrivateKey, PublicKey } from "./mod.ts";

const CURVES = {
  "P-256": "prime256v1",
  "P-384": "secp384r1",
  "P-521": "secp521r1",
  secp256k1: "secp256k1",
};
const HASHES = ["SHA-224", "SHA-256", "SHA-384", "SHA-512"];
// Its SHA-512 starts with a zero byte.
const MESSAGE = "item-430";
const needs = [requireProgram("openssl")];

const openssl = (line, stdin) => runForOutput("openssl", line.split(" "), { stdin });
const opensslBytes = async (line, stdin) =>
  (await runCommand("openssl", line.split(" "), { stdin })).bytes;

for (const [curve, name] of Object.entries(CURVES)) {
  testWith(needs, `${curve}: keys are OpenSSL's, byte for byte`, async () => {
    const generated = await openssl(`ecparam -genkey -name ${name}`);
    assert.match(generated, /^-----BEGIN EC PARAMETERS/);
    using key = PrivateKey.fromPem(generated);
    assert.equal(key.curve, curve);
    const forms = [
      ["pkey", PrivateKey, key, {}],
      ["ec", PrivateKey, key, { format: "sec1" }],
      ["pkey -pubout", PublicKey, key.publicKey, {}],
      ["ec -pubout -conv_form compressed", PublicKey, key.publicKey, { compressed: true }],
    ];
    for (const [line, kind, ours, options] of forms) {
      const pem = await openssl(line, generated);
      const der = await opensslBytes(
        `${line === "pkey" ? "pkcs8 -topk8 -nocrypt" : line} -outform DER`,
        generated,
      );
      assert.equal(ours.toPem(options), pem);
      assert.deepEqual(ours.toDer(options), der);
      assert.ok(kind.fromPem(pem).equals(ours) && kind.fromDer(der).equals(ours));
    }
    for (const line of ["ec -no_public", "ec -conv_form compressed"]) {
      assert.ok(PrivateKey.fromPem(await openssl(line, generated)).equals(key));
    }
  });

  testWith(needs, `${curve}: signatures pass both ways with OpenSSL, for every hash`, async () => {
    using key = generateKey({ curve: name });
    using dir = createTempDirectory({ key: key.toPem(), pub: key.publicKey.toPem() });
    for (const hash of ["SHA-1", ...HASHES]) {
      const dgst = `dgst ${hash.replace("SHA-", "-sha")}`;
      const theirs = await opensslBytes(`${dgst} -sign ${dir.join("key")}`, MESSAGE);
      assert.deepEqual(
        [MESSAGE, "other"].map((text) => key.publicKey.verify(text, theirs, { hash })),
        [true, false],
      );
      if (hash === "SHA-1") continue;
      Deno.writeFileSync(dir.join("sig"), key.sign(MESSAGE, { hash }));
      assert.equal(
        await openssl(`${dgst} -verify ${dir.join("pub")} -signature ${dir.join("sig")}`, MESSAGE),
        "Verified OK\n",
      );
    }
  });

  if (curve === "secp256k1") continue;
  Deno.test(`${curve}: keys and signatures pass both ways with Web Crypto`, async () => {
    const { subtle } = crypto;
    const algorithm = {
      name: "ECDSA",
      namedCurve: curve,
      hash: curve.replace("P", "SHA").replace("521", "512"),
    };
    const message = new TextEncoder().encode(MESSAGE);
    const pair = await subtle.generateKey(algorithm, true, ["sign", "verify"]);
    const exported = async (format, key) => new Uint8Array(await subtle.exportKey(format, key));
    using key = PrivateKey.fromDer(await exported("pkcs8", pair.privateKey));
    assert.ok(key.equals(PrivateKey.fromJwk(await subtle.exportKey("jwk", pair.privateKey))));
    assert.deepEqual(await exported("spki", pair.publicKey), key.publicKey.toDer());
    assert.deepEqual(await exported("raw", pair.publicKey), key.publicKey.toBytes());
    for (const [format, data] of [["pkcs8", key.toDer()], ["jwk", key.toJwk()]]) {
      const theirs = await subtle.sign(
        algorithm,
        await subtle.importKey(format, data, algorithm, false, ["sign"]),
        message,
      );
      assert.ok(key.publicKey.verify(message, new Uint8Array(theirs), { format: "p1363" }));
    }
    const verifier = await subtle.importKey("jwk", key.publicKey.toJwk(), algorithm, false, [
      "verify",
    ]);
    assert.ok(
      await subtle.verify(algorithm, verifier, key.sign(message, { format: "p1363" }), message),
    );
  });
}

testWith(needs, "OpenSSL's encrypted keys open with their passphrase only", async () => {
  using key = generateKey();
  const passphrase = "pässwort";
  const encrypt = (flags) =>
    openssl(`pkcs8 -topk8 -passout pass:${passphrase} ${flags}`, key.toPem());
  for (
    const flags of [
      "-v2 aes-256-cbc",
      "-v2 aes-128-cbc -v2prf hmacWithSHA1",
      "-v2 aes-256-cbc -v2prf hmacWithSHA512",
      "-v2 aes-192-cbc",
      "-v2 des3",
      "-scrypt",
    ]
  ) {
    const pem = await encrypt(flags);
    assert.ok(PrivateKey.fromPem(pem, { passphrase }).equals(key), flags);
    assert.throws(() => PrivateKey.fromPem(pem), {
      reason: "passphrase-needed",
      message: /encrypted/,
    });
    assert.throws(() => PrivateKey.fromPem(pem, { passphrase: "" }), {
      reason: "wrong-passphrase",
    });
    assert.throws(
      () => PrivateKey.fromPem(pem, { passphrase, maxIterations: 100 }),
      /maxIterations is 100/,
    );
  }
  const der = await opensslBytes(
    "pkcs8 -topk8 -iter 1 -passout pass:right -outform DER",
    key.toPem(),
  );
  assert.ok(PrivateKey.fromDer(der, { passphrase: new TextEncoder().encode("right") }).equals(key));
  for (let i = 0; i < 1000; i++) {
    assert.throws(() => PrivateKey.fromDer(der, { passphrase: `${i}` }), {
      reason: "wrong-passphrase",
    });
  }
  for (
    const old of [
      await encrypt("-v1 PBE-SHA1-3DES"),
      await encrypt("-v2 camellia-256-cbc"),
      await openssl("ec -aes256 -passout pass:right", key.toPem()),
    ]
  ) {
    assert.throws(() => PrivateKey.fromPem(old, { passphrase }), /convert it with `openssl pkcs8/);
  }
});

testWith(needs, "OpenSSL opens an encrypted key with its passphrase only", async () => {
  using key = generateKey({ curve: "P-384" });
  const passphrase = "pässwort";
  const pem = key.toPem({ passphrase });
  assert.equal(await openssl(`pkey -passin pass:${passphrase}`, pem), key.toPem());
  assert.equal(
    (await runCommand("openssl", ["pkey", "-passin", "pass:other"], { stdin: pem })).code,
    1,
  );
  assert.match(
    await openssl("asn1parse", pem),
    /PBKDF2[^]*:0927C0[^]*hmacWithSHA256[^]*aes-256-cbc/,
  );
  assert.ok(PrivateKey.fromDer(key.toDer({ passphrase }), { passphrase }).equals(key));
});

testWith(needs, "other keys are rejected by name", async () => {
  const rsa = await openssl("genpkey -algorithm RSA -pkeyopt rsa_keygen_bits:1024");
  using dir = createTempDirectory({ rsa });
  const certificate = await openssl(`req -x509 -subj /CN=test -key ${dir.join("rsa")}`);
  const cases = [
    [rsa, /an RSA key/],
    [await openssl("rsa -traditional", rsa), /RSA PRIVATE KEY/],
    [await openssl("genpkey -algorithm ED25519"), /an Ed25519 key/],
    [await openssl("ecparam -genkey -name secp224r1"), /identifier 1\.3\.132\.0\.33/],
    [await openssl("ecparam -genkey -noout -name prime256v1 -param_enc explicit"), /named_curve/],
    [certificate, /a certificate, which holds only a public key/],
  ];
  for (const [pem, message] of cases) {
    assert.throws(() => PrivateKey.fromPem(pem), { reason: "unsupported", message });
  }
  const spki = await openssl("pkey -pubout", rsa);
  const pkcs1 = await opensslBytes("rsa -traditional -outform DER", rsa);
  const x509 = await opensslBytes("x509 -outform DER", certificate);
  assert.throws(() => PublicKey.fromPem(spki), /an RSA key/);
  assert.throws(() => PrivateKey.fromDer(pkcs1), /an RSA key.*loadIdentity/);
  assert.throws(() => PublicKey.fromDer(x509), /an RSA key.*Certificate/);
  using key = generateKey();
  assert.ok(PrivateKey.fromPem(certificate + key.toPem() + certificate).equals(key));
});
