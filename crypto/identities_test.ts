import assert from "node:assert/strict";
import { inspect } from "node:util";
import { createKeyDirectory, KEYTOOL, OPENSSL } from "../_testing/identities.ts";
import { runScript } from "../_testing/process.ts";
import { testWith } from "../_testing/requirements.ts";
import { Certificate, createIdentity, loadIdentity } from "./mod.ts";

const names = ({ chain }) => chain.map(({ commonName }) => commonName);
const assertRejected = (loading, reason, message) =>
  assert.rejects(loading, { name: "KeyError", reason, message });

/** `leaf`, issued by `middle`, issued by `root`; `issuers.crt` holds those two. */
async function withChain(key = "P-256") {
  const dir = createKeyDirectory({ message: "pay 5" });
  await dir.issue("root", "P-384");
  await dir.issue("middle", "P-256", "root");
  await dir.issue("leaf", key, "middle");
  dir.write("issuers.crt", dir.text("root.crt") + dir.text("middle.crt"));
  return dir;
}

async function exported(dir, flags, passphrase = "secret") {
  await dir.openssl(
    `pkcs12 -export -inkey leaf.key -in leaf.crt -certfile issuers.crt -out out.p12 ${flags}`
      .trim(),
    ...["-passout", `pass:${passphrase}`],
  );
  return dir.bytes("out.p12");
}

/** OpenSSL accepts the identity's signature under the key of `certificate`, which is PEM. */
async function assertSigns(dir, identity, certificate, hash) {
  dir.write("judge.crt", certificate);
  dir.write("sig", await identity.sign("pay 5", { hash }));
  const digest = (hash ?? (identity.algorithm === "P-384" ? "SHA384" : "SHA256")).replace("-", "");
  await dir.openssl("x509 -in judge.crt -pubkey -noout -out judge.pub");
  await dir.openssl(`dgst -${digest} -verify judge.pub -signature sig message`);
}

for (const [key, algorithm] of [["rsa:2048", "RSA-2048"], ["P-384", "P-384"]]) {
  testWith([OPENSSL], `${algorithm}: OpenSSL's keystores open, old and new`, async () => {
    using dir = await withChain(key);
    for (
      const flags of [
        "",
        "-legacy",
        "-legacy -certpbe PBE-SHA1-RC2-128 -keypbe PBE-SHA1-2DES",
        "-legacy -descert -keypbe PBE-SHA1-RC2-40 -nomaciter",
        "-certpbe AES-128-CBC -keypbe DES-EDE3-CBC -macalg sha512",
        "-certpbe NONE -keypbe NONE",
        "-nomac",
      ]
    ) {
      for (const passphrase of ["secret", "pässwort 茶😀", ""]) {
        const bytes = await exported(dir, flags, passphrase);
        using identity = await loadIdentity(bytes, passphrase ? { passphrase } : {});
        assert.deepEqual(
          [identity.algorithm, names(identity)],
          [algorithm, [
            "leaf",
            "middle",
            "root",
          ]],
        );
        assert.ok((await identity.toPem()).startsWith(dir.text("leaf.key") + dir.text("leaf.crt")));
        await assertRejected(
          loadIdentity(bytes, { passphrase: "other" }),
          "wrong-passphrase",
          /is wrong/,
        );
        if (passphrase) {
          await assertRejected(loadIdentity(bytes), "passphrase-needed", /its passphrase/);
        }
      }
    }
    const bytes = await exported(dir, "", "é");
    for (const form of [bytes.buffer, bytes.toBase64().replace(/.{76}/g, "$&\r\n"), [bytes]]) {
      using identity = await loadIdentity(form, { passphrase: "e\u0301" });
      await assertSigns(dir, identity, dir.text("leaf.crt"));
      await assertSigns(dir, identity, dir.text("leaf.crt"), "SHA-512");
    }
    assert.deepEqual(bytes, dir.bytes("out.p12"), "the caller's bytes are left alone");
  });

  testWith(
    [OPENSSL],
    `${algorithm}: PEM opens in any order, form and number of files`,
    async () => {
      using dir = await withChain(key);
      await dir.issue("stranger", "P-256");
      const parts = ["leaf.key", "leaf.crt", "middle.crt", "root.crt", "stranger.crt"].map(
        dir.text,
      );
      for (let turn = 0; turn < parts.length; turn++) {
        const turned = [...parts.slice(turn), ...parts.slice(0, turn)];
        for (const source of [turned, turned.toReversed().join(""), [...turned, ...turned]]) {
          assert.deepEqual(names(await loadIdentity(source)), ["leaf", "middle", "root"]);
        }
      }
      for (
        const line of [
          "pkey -traditional",
          "pkey -outform DER",
          "pkey -traditional -aes256 -passout pass:secret",
          "pkey -traditional -des3 -passout pass:secret",
          "pkcs8 -topk8 -outform DER -passout pass:secret",
          "pkcs8 -topk8 -scrypt -scrypt_N 16 -passout pass:secret",
          "pkcs8 -topk8 -v1 PBE-SHA1-3DES -passout pass:secret",
        ]
      ) {
        await dir.openssl(`${line} -in leaf.key -out form`);
        const files = [dir.bytes("form"), dir.text("leaf.crt")];
        using identity = await loadIdentity(files, { passphrase: "secret" });
        assert.equal(await identity.toPem(), dir.text("leaf.key") + dir.text("leaf.crt"), line);
        if (!line.includes("secret")) continue;
        await assertRejected(loadIdentity(files), "passphrase-needed", /its passphrase/);
        await assertRejected(
          loadIdentity(files, { passphrase: "other" }),
          "wrong-passphrase",
          /is wrong/,
        );
      }

      await dir.issue("other", key);
      const misfit = [dir.text("other.key"), dir.text("leaf.crt")];
      await assertRejected(
        loadIdentity(misfit),
        "malformed",
        /does not fit its certificate \(CN=leaf\)/,
      );
      await assertRejected(loadIdentity(dir.text("leaf.key")), "wrong-kind", /no certificate/);
      await assertRejected(loadIdentity(dir.text("leaf.crt")), "wrong-kind", /no private key/);
    },
  );
}

testWith([OPENSSL], "what cannot be opened is named", async () => {
  using dir = await withChain();
  const passphrase = "secret";
  await assertRejected(
    loadIdentity(await exported(dir, "-iter 3000"), { passphrase, maxIterations: 2999 }),
    "unsupported",
    /3000 iterations .* maxIterations is 2999/,
  );
  // The last number of the file is its check's count, which nothing protects.
  const absurd = await exported(dir, "-iter 65536");
  absurd.fill(0x7f, absurd.length - 3);
  await assertRejected(loadIdentity(absurd, { passphrase }), "unsupported", /8355711 iterations/);
  await assertRejected(
    loadIdentity(await exported(dir, "-legacy -keypbe PBE-SHA1-RC4-128"), { passphrase }),
    "unsupported",
    /encrypted with the algorithm 1\.2\.840\.113549\.1\.12\.1\.1; convert/,
  );
  await dir.openssl("req -x509 -nodes -newkey ed25519 -keyout ed.key -out ed.crt -subj /CN=ed");
  await assertRejected(
    loadIdentity(["ed.key", "ed.crt"].map(dir.text)),
    "unsupported",
    /an Ed25519 key/,
  );
  await dir.issue("weak", "rsa:512");
  await assertRejected(
    loadIdentity(["weak.key", "weak.crt"].map(dir.text)),
    "unsupported",
    /512 bits/,
  );
  const bundle = await dir.openssl("crl2pkcs7 -nocrl -certfile issuers.crt");
  const files = [dir.text("leaf.key"), dir.text("leaf.crt"), bundle];
  await assertRejected(loadIdentity(files), "unsupported", /PKCS#7 bundle/);
  await assertRejected(loadIdentity("keys/release.p12"), "malformed", /looks like a path/);
  await assertRejected(loadIdentity(new Uint8Array(2e6)), "unsupported", /longer than/);
  await assert.rejects(loadIdentity(undefined), /Cannot use undefined as an identity/);
  await assert.rejects(loadIdentity(absurd, passphrase), /`options` must be an object/);
});

for (
  const [kind, flags, passphrase] of [
    ["JKS", "-storetype JKS", "pässwort茶"],
    ["PKCS#12", "-storetype PKCS12", "secret"],
    ["older PKCS#12", "-storetype PKCS12 -J-Dkeystore.pkcs12.legacy", "secret"],
  ]
) {
  testWith([OPENSSL, KEYTOOL], `keytool's ${kind} opens by alias`, async () => {
    using dir = await withChain();
    const store = `-keystore store ${flags} -storepass ${passphrase}`;
    const keyPassphrase = kind === "JKS" ? "its-own" : undefined;
    await exported(dir, "-name Chained");
    await dir.keytool(
      `-genkeypair ${store} -alias Üpload -keyalg RSA -dname CN=upload -keypass ${
        keyPassphrase ?? passphrase
      }`,
    );
    await dir.keytool(
      `-importkeystore -srckeystore out.p12 -srcstorepass secret -srcalias chained -destkeypass ${passphrase} ${store}`,
    );
    await dir.keytool(`-importcert ${store} -alias trusted -file root.crt -noprompt`);
    const bytes = dir.bytes("store");

    using chained = await loadIdentity(bytes, { passphrase, alias: "Chained" });
    assert.deepEqual(names(chained), ["leaf", "middle", "root"]);
    await assertSigns(dir, chained, dir.text("leaf.crt"));
    using upload = await loadIdentity(bytes, { passphrase, keyPassphrase, alias: "Üpload" });
    await assertSigns(dir, upload, await dir.keytool(`-exportcert -rfc ${store} -alias Üpload`));

    const aliases = /aliases: ("chained", "üpload"|"üpload", "chained")$/;
    for (const alias of [undefined, "none", "trusted"]) {
      await assertRejected(loadIdentity(bytes, { passphrase, alias }), "wrong-kind", aliases);
    }
    await assertRejected(loadIdentity(bytes), "passphrase-needed", /its passphrase/);
    await assertRejected(
      loadIdentity(bytes, { passphrase: "other" }),
      "wrong-passphrase",
      /is wrong/,
    );
    await assertRejected(
      loadIdentity(bytes, { passphrase, keyPassphrase: "other", alias: "üpload" }),
      "wrong-passphrase",
      /is wrong; check keyPassphrase/,
    );
    if (!keyPassphrase) return;
    await assertRejected(
      loadIdentity(bytes, { passphrase, alias: "üpload" }),
      "wrong-passphrase",
      /pass keyPassphrase/,
    );
  });
}

testWith([OPENSSL, KEYTOOL], "OpenSSL and keytool open what is written", async () => {
  using dir = await withChain("rsa:2048");
  using loaded = await loadIdentity(["leaf.key", "leaf.crt", "issuers.crt"].map(dir.text));
  using made = await createIdentity({ name: "Thé, Ltd", algorithm: "P-384" });
  for (const identity of [loaded, made]) {
    const chain = identity.chain.map(({ fingerprint }) => fingerprint);
    const fingerprints = (pem) => Certificate.allFromPem(pem).map(({ fingerprint }) => fingerprint);
    for (const passphrase of ["", "pässwort 茶😀", "secret"]) {
      dir.write("ours.p12", await identity.toPkcs12({ passphrase, alias: "clé" }));
      const pem = await dir.openssl("pkcs12 -in ours.p12 -nodes -passin", `pass:${passphrase}`);
      assert.deepEqual(fingerprints(pem), chain);
      assert.equal(await (await loadIdentity(pem)).toPem(), await identity.toPem());
    }
    const store = "-keystore ours.p12 -storepass secret -alias clé";
    assert.deepEqual(fingerprints(await dir.keytool(`-list -rfc ${store}`)), chain);
    // Java must decrypt the key to sign a request.
    await dir.keytool(`-certreq ${store} -file request`);
    dir.write("ours.pem", await identity.toPem({ passphrase: "secret" }));
    assert.equal(
      await dir.openssl("req -in request -verify -noout -pubkey"),
      await dir.openssl("pkey -in ours.pem -passin pass:secret -pubout"),
    );
    assert.match(dir.text("ours.pem"), /^-----BEGIN ENCRYPTED PRIVATE KEY/);
  }
});

testWith([OPENSSL], "a new certificate is valid now, for its days, and signs itself", async () => {
  using dir = createKeyDirectory({ message: "pay 5" });
  for (const [algorithm, days] of [[undefined, undefined], ["P-384", 1], ["RSA-2048", 40_000]]) {
    using identity = await createIdentity({ name: "Thé, Ltd", algorithm, days });
    const { subject, notBefore, notAfter, isCa } = identity.certificate;
    assert.deepEqual(
      [identity.algorithm, subject, isCa, (notAfter - notBefore) / 86_400_000],
      [algorithm ?? "P-256", "CN=Thé\\, Ltd", false, days ?? 10_000],
    );
    dir.write("new.crt", identity.certificate.toPem());
    await dir.openssl("verify -x509_strict -check_ss_sig -CAfile new.crt new.crt");
    await assertSigns(dir, identity, dir.text("new.crt"));
  }
});

Deno.test("bad options are named, no secret shows, and closing ends all use", async () => {
  for (
    const [options, message] of [
      ["Tea", /`options` must be an object/],
      [{}, /undefined as a name/],
      [{ name: " " }, /1 to 64 characters/],
      [{ name: "a\nb" }, /on one line/],
      [{ name: "a".repeat(65) }, /1 to 64 characters/],
      [{ name: "a", algorithm: "RSA-1024" }, /choose P-256/],
      [{ name: "a", days: 0 }, /days 0/],
      [{ name: "a", days: 1e7 }, /the year 10000/],
    ]
  ) await assert.rejects(createIdentity(options), message);

  const identity = await createIdentity({ name: "Tea", algorithm: "RSA-2048" });
  assert.deepEqual(Object.keys(identity), ["certificate", "chain", "algorithm"]);
  assert.doesNotMatch(inspect(identity, { showHidden: true, depth: 9 }), /Uint8Array|PRIVATE/);
  await assert.rejects(identity.sign("a", { hash: "SHA-1" }), /Cannot sign with RSA and the hash/);
  await assert.rejects(identity.toPkcs12({}), /undefined as a passphrase/);
  identity.close();
  identity.close();
  await assert.rejects(identity.sign("a"), /closed/);
  await assert.rejects(identity.toPem(), /closed/);
  await assert.rejects(identity.toPkcs12({ passphrase: "a" }), /closed/);
});

Deno.test("identities need no permission", async () => {
  const { stdout, stderr } = await runScript(`
    import { createIdentity, loadIdentity } from "@plinth/std/crypto";
    const made = await createIdentity({ name: "Tea", algorithm: "RSA-2048" });
    const read = await loadIdentity(await made.toPkcs12({ passphrase: "a" }), { passphrase: "a" });
    console.log(await made.certificate.verify("a", await read.sign("a")));`);
  assert.equal(stdout, "true\n", stderr);
});
