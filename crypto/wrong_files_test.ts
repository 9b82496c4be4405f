// Inputs mistaken for a key: each loads, or the message says what it is.
import assert from "node:assert/strict";
import { createKeyDirectory, OPENSSL } from "../_testing/identities.ts";
import { runForOutput } from "../_testing/process.ts";
import { requireProgram, testWith } from "../_testing/requirements.ts";
import { Certificate, generateKey, PrivateKey, PublicKey } from "./mod.ts";

const fixture = (name) => Deno.readFileSync(`${import.meta.dirname}/testdata/${name}`);
const utf8 = (text) => new TextEncoder().encode(text);
const READERS = [PrivateKey, PublicKey, Certificate].flatMap((
  kind,
) => [kind.fromPem, kind.fromDer]);
const key = generateKey();
const { publicKey } = key;

function assertNamed(input, message, readers = READERS) {
  for (const read of readers) {
    assert.throws(() => read(input), (error) => {
      assert.match(error.message, message);
      assert.doesNotMatch(error.message, /damaged/);
      return true;
    });
  }
}

Deno.test("a key loads from either reader, in any wrapping", () => {
  for (const [kind, one] of [[PrivateKey, key], [PublicKey, publicKey]]) {
    const pem = one.toPem();
    const der = one.toDer();
    const forms = [
      pem,
      utf8(pem),
      utf8(pem).buffer,
      der,
      der.buffer,
      new DataView(Uint8Array.of(0, ...der).buffer, 1),
      btoa(pem),
      btoa(pem).replace(/.{76}/g, "$&\n"),
      `"${btoa(pem)}"\n`,
      utf8(btoa(pem)),
      der.toBase64(),
      der.toBase64({ alphabet: "base64url", omitPadding: true }),
      der.toHex(),
      `data:application/x-pem-file;base64,${btoa(pem)}`,
    ];
    for (const form of forms) {
      assert.ok(kind.fromPem(form).equals(one) && kind.fromDer(form).equals(one));
    }
  }
});

Deno.test("an ArrayBuffer is bytes everywhere", async () => {
  const message = utf8("a").buffer;
  const digest = await crypto.subtle.digest("SHA-256", message);
  const signature = key.sign("a");
  assert.deepEqual(
    [key.sign(message), key.signDigest(digest), await key.signStream([message])],
    [signature, signature, signature],
  );
  assert.ok(publicKey.verify(message, signature.buffer));
  assert.ok(publicKey.verifyDigest(digest, signature.buffer));
  assert.ok(await publicKey.verifyStream([message], signature.buffer));
  assert.ok(PrivateKey.fromBytes(key.toBytes().buffer).equals(key));
  assert.ok(PublicKey.fromBytes(publicKey.toBytes().buffer).equals(publicKey));
  assert.ok(PrivateKey.fromDer(fixture("pbkdf2.der"), { passphrase: utf8("test").buffer }));
});

Deno.test("what is no key is named", () => {
  const cases = [
    [fixture("aes.p12"), /PKCS#12 keystore.*loadIdentity/],
    [fixture("nss.p12"), /PKCS#12 keystore/],
    [fixture("aes.p12").toBase64(), /PKCS#12 keystore/],
    [fixture("java.jks"), /Java keystore.*loadIdentity/],
    [new TextDecoder().decode(fixture("aes.p12")), /binary file that was read as text/],
    ...["key.pem", "./keys/release", "/run/secrets/key", "C:\\keys\\my key.p8", "~/.ssh/id_ecdsa"]
      .map((path) => [path, /looks like a path/]),
    [new URL("file:///keys/key.pem"), /pass the file's contents/],
    ...[undefined, null, "", "undefined"].map((unset) => [unset, /check that its variable is set/]),
    ["${SIGNING_KEY}", /name of a variable/],
    [Promise.resolve(key.toPem()), /await it/],
    [publicKey.toJwk(), /fromJwk/],
    [{ keys: [publicKey.toJwk()] }, /fromJwk/],
    [JSON.stringify(publicKey.toJwk()), /JSON Web Key as text/],
    [JSON.stringify({ keys: [publicKey.toJwk()] }), /JWK set as text/],
    [key.sign("a"), /a signature/],
    [publicKey.toBytes(), /fromBytes/],
    [publicKey.toBytes().toHex(), /hexadecimal.*fromBytes/],
    ["<!DOCTYPE html><title>Sign in</title>", /web page/],
  ];
  for (const [input, message] of cases) assertNamed(input, message);
  for (const file of [utf8(key.toPem()), key.toDer(), publicKey.toDer()]) {
    assertNamed(file, /whole key file/, [PrivateKey.fromBytes, PublicKey.fromBytes]);
  }
  assertNamed(undefined, /variable is set/, [PrivateKey.fromJwk, PublicKey.fromBytes]);
});

Deno.test("a JWK set gives its only ECDSA key, or lists its keys", () => {
  const rsa = { kty: "RSA", n: "AQAB", e: "AQAB" };
  assert.ok(PublicKey.fromJwk({ keys: [rsa, publicKey.toJwk()] }).equals(publicKey));
  assert.ok(PrivateKey.fromJwk({ keys: [key.toJwk()] }).equals(key));
  const keys = ["old", "new"].map((kid) => ({ ...generateKey().publicKey.toJwk(), kid }));
  assertNamed({ keys }, /JWK set of 2 ECDSA keys.*"old", "new"/, [PublicKey.fromJwk]);
  assertNamed({ keys: [rsa] }, /JWK set whose keys have the kty "RSA"/, [PublicKey.fromJwk]);
  assertNamed({ keys: [] }, /empty JWK set/, [PublicKey.fromJwk]);
});

testWith([OPENSSL], "a hybrid point loads, and a request or a bundle is named", async () => {
  using dir = createKeyDirectory({ key: key.toPem() });
  const hybrid = "ec -in key -conv_form hybrid";
  assert.ok(PrivateKey.fromPem(await dir.openssl(hybrid)).equals(key));
  assert.ok(PublicKey.fromPem(await dir.openssl(`${hybrid} -pubout`)).equals(publicKey));
  const point = publicKey.toBytes();
  assert.ok(PublicKey.fromBytes(point.with(0, 6 + point[64] % 2)).equals(publicKey));
  assert.throws(() => PublicKey.fromBytes(point.with(0, 7 - point[64] % 2)), /no point/);

  await dir.issue("own", "P-256");
  for (const form of ["PEM", "DER"]) {
    await dir.openssl(`req -new -key key -subj /CN=a -outform ${form} -out request`);
    assertNamed(dir.bytes("request"), /certificate request/);
    await dir.openssl(`crl2pkcs7 -nocrl -certfile own.crt -outform ${form} -out bundle`);
    assertNamed(dir.bytes("bundle"), /PKCS#7 bundle/);
  }
});

testWith(
  [requireProgram("ssh-keygen", "openssh-client")],
  "an SSH key loads or is named",
  async () => {
    using dir = createKeyDirectory();
    const sshKeygen = (line, ...more) =>
      runForOutput("ssh-keygen", [...line.split(" "), ...more], { cwd: dir.path });
    await sshKeygen("-t ecdsa -b 384 -f ec -N", "");
    await sshKeygen("-t ed25519 -f ed -N", "");
    const expected = PublicKey.fromPem(await sshKeygen("-e -m PKCS8 -f ec.pub"));
    for (
      const form of [
        dir.text("ec.pub"),
        `no-pty ${dir.text("ec.pub")}`,
        await sshKeygen("-e -f ec.pub"),
      ]
    ) {
      assert.ok(PublicKey.fromPem(form).equals(expected));
    }
    assertNamed(dir.text("ec.pub"), /it is a public key/, [PrivateKey.fromPem]);
    assertNamed(dir.text("ed.pub"), /SSH public key of Ed25519/, READERS.slice(0, 4));
    assertNamed(dir.text("ed"), /SSH private key of Ed25519/, READERS.slice(0, 4));
    assertNamed(dir.text("ec"), /ssh-keygen -p -m PKCS8 -f COPY/, [PrivateKey.fromPem]);
    await sshKeygen("-p -m PKCS8 -f ec -N", "");
    assert.ok(PrivateKey.fromPem(dir.text("ec")).publicKey.equals(expected));
  },
);
