import * as plinth from "@plinth/std/crypto";
import { type Cases, equal, fails, match, ok, SERVERS } from "../kit.ts";

const { Certificate, createIdentity, generateKey, loadIdentity, PrivateKey, PublicKey } = plinth;
const { enableNativeCrypto, hashPassword, needsRehash, verifyPassword } = plinth;

const fromHex = (text) => Uint8Array.from(text.match(/../g), (pair) => parseInt(pair, 16));
const computeDigest = async (bytes) => new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));

export default {
  "a signature is that of RFC 6979"() {
    using key = PrivateKey.fromBytes(
      fromHex("c9afa9d845ba75166b5c215767b1d6934e50c3db36e89b127b8a622b120f6721"),
    );
    equal(
      key.sign("sample", { format: "p1363", lowS: false }),
      fromHex(
        "efd48b2aacb6a8fd1140dd9cd45e81d69d2c877b56aaf991c34d0ea84eaf3716" +
          "f7cb1c942d657c41d436c7a1b6e29f65f3e900dbb9aff4064dc4ab2f843acda8",
      ),
    );
  },

  async "every curve signs and verifies, by each route, and its keys survive every form"() {
    const long = "ż".repeat(20_000);
    for (const curve of ["P-256", "P-384", "P-521", "secp256k1"]) {
      using key = generateKey({ curve });
      const { publicKey } = key;
      for (const options of [{}, { format: "p1363", lowS: false }, { hash: "SHA-224" }]) {
        const signature = key.sign(long, options);
        equal(key.sign(long, options), signature);
        equal(await key.signStream(new Blob([long]).stream(), options), signature);
        equal([long, "a"].map((text) => publicKey.verify(text, signature, options)), [true, false]);
        equal(publicKey.verify(long, signature.subarray(1), options), false);
      }
      ok(PrivateKey.fromPem(key.toPem()).equals(key));
      ok(PrivateKey.fromJwk(key.toJwk()).equals(key));
      ok(PublicKey.fromPem(btoa(publicKey.toPem())).equals(publicKey));
    }
  },

  async "encrypted keys open, and are written"({ fixture }) {
    const options = { passphrase: "test" };
    using key = PrivateKey.fromDer(await fixture("crypto/testdata/pbkdf2.der"), options);
    ok(PrivateKey.fromDer(await fixture("crypto/testdata/scrypt.der"), options).equals(key));
    const pem = key.toPem(options);
    ok(PrivateKey.fromPem(pem, options).equals(key));
    await fails(() => PrivateKey.fromPem(pem), /^KeyError.*pass its passphrase/);
  },

  async "keystores of every kind give one RSA signature"({ fixture }) {
    for (const name of ["aes.p12", "legacy.p12", "unchecked.p12", "java.jks", "identity.pem"]) {
      const bytes = await fixture(`crypto/testdata/${name}`);
      using identity = await loadIdentity(bytes, { passphrase: "secret" });
      const { certificate, chain } = identity;
      equal(chain.map(({ subject }) => subject), ["CN=leaf", "CN=root"]);
      const signature = await identity.sign("a");
      // Of what `openssl dgst -sign` gives.
      equal(
        await computeDigest(signature),
        fromHex("809aa957d74ec082546d85f29f5a304056bda680502d6b954db7a8ebc0ae5125"),
      );
      const verdicts = [signature, signature.subarray(1)].map((one) =>
        certificate.verify("a", one)
      );
      equal(await Promise.all(verdicts), [true, false]);
    }
    const legacy = await fixture("crypto/testdata/legacy.p12");
    await fails(() => loadIdentity(legacy, { passphrase: "other" }), /^KeyError.*is wrong/);
  },

  async "a damaged RSA key is refused"({ fixture }) {
    const pem = new TextDecoder().decode(await fixture("crypto/testdata/identity.pem"));
    const damaged = pem.replace(/(?<=^(?:.*\n){3}).{8}/, "AAAAAAAA");
    await fails(() => loadIdentity(damaged), /^KeyError.*do not belong together/);
  },

  async "a new identity survives PKCS#12"() {
    for (const algorithm of ["P-256", "RSA-2048"]) {
      using made = await createIdentity({ name: "Thé 茶", algorithm });
      const certificate = Certificate.fromPem(made.certificate.toPem());
      equal([certificate.commonName, await certificate.isIssuedBy(certificate)], ["Thé 茶", true]);
      for (const passphrase of ["pässwort", ""]) {
        using read = await loadIdentity(await made.toPkcs12({ passphrase }), { passphrase });
        equal(await read.sign("a"), await made.sign("a"));
      }
    }
  },

  async "passwords hash, and Python's hashes verify"() {
    const ours = await hashPassword("pässwort");
    equal(needsRehash(ours), false);
    for (
      const hash of [
        ours,
        "$argon2id$v=19$m=64,t=1,p=2$t2rEikW/37pDgSVrGBUZZQ$tzMAYOWKpEQ37m0tL5nlBg",
        "$2b$04$q9HepJir46zwdjGVx1Kf5uROIOdgTsCe70T0EZBd2SneBW48BaL/a",
        "$scrypt$ln=6,r=8,p=1$c2FsdHNhbHQ$aDylmVWgc6rcc+LzRI7h5gRuf2kXmCFsSJ18rSMpX28",
      ]
    ) {
      const verdicts = ["pässwort", "passwort", ""].map((one) => verifyPassword(one, hash));
      equal(await Promise.all(verdicts), [true, false, false]);
    }
  },

  "a Buffer is bytes, and is left as it was": {
    on: SERVERS,
    async run({ fixture }) {
      const { Buffer } = process.getBuiltinModule("node:buffer");
      const bytes = await fixture("crypto/testdata/unchecked.p12");
      const [file, password] = [Buffer.from(bytes), Buffer.from("a")];
      (await loadIdentity(file)).close();
      ok(await verifyPassword("a", await hashPassword(password, { memoryKiB: 8 })));
      ok(file.equals(bytes) && password[0] === 97);
    },
  },

  "plinth makes keys, signs and verifies": {
    on: SERVERS,
    async run({ plinth, directory, fs }) {
      fs.writeFileSync(`${directory}/file`, "pay 5");
      const env = { PLINTH_PASSPHRASE: "secret" };
      const rsa = ["--certificate=Tea", "--algorithm=RSA-2048"];
      for (const [key, flags, beside] of [["ec", [], "ec.pub"], ["rsa", rsa, "rsa.crt"]]) {
        equal((await plinth(["keygen", "--out", key, ...flags], { env })).stderr, "");
        equal(fs.statSync(`${directory}/${key}`).mode & 0o777, 0o600);
        equal((await plinth(["sign", "file", "--key", key], { env })).stderr, "");
        const verify = ["verify", "-", "--key", beside, "--signature", "file.sig"];
        match((await plinth(verify, { stdin: "pay 5" })).stdout, /is valid/);
        match((await plinth(verify, { stdin: "pay 6" })).stderr, /the file has changed/);
      }
      match((await plinth(["keygen", "--out", "ec"])).stderr, /it exists/);
    },
  },

  "only Deno has the native path"({ runtime }) {
    equal(enableNativeCrypto(), runtime === "Deno");
  },
} satisfies Cases;
