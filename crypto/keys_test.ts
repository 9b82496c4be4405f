import assert from "node:assert/strict";
import { inspect } from "node:util";
import { encodeText } from "../_internal/text.ts";
import { runScript } from "../_testing/process.ts";
import { fc } from "../_testing/property.ts";
import { CURVES } from "./_curves.ts";
import { generateKey, KeyError, PrivateKey, PublicKey } from "./mod.ts";

for (const { name: curve, size, noble } of CURVES) {
  Deno.test(`${curve}: a key survives every format, with its leading zeros`, async () => {
    await fc.assert(
      fc.property(
        fc.uint8Array({ minLength: 1, maxLength: size - 1, size: "max" }).filter((bytes) =>
          bytes.some(Boolean)
        ),
        (scalar) => {
          using key = PrivateKey.fromBytes(scalar, { curve });
          const { publicKey } = key;
          assert.deepEqual(
            [...key.toBytes()],
            [...new Uint8Array(size - scalar.length), ...scalar],
          );
          for (const member of ["x", "y", "d"]) {
            assert.equal(key.toJwk()[member].length, Math.ceil(size * 4 / 3));
          }
          const short = scalar.toBase64({ alphabet: "base64url" });
          for (
            const copy of [
              PrivateKey.fromPem(key.toPem()),
              PrivateKey.fromDer(key.toDer({ format: "sec1" })),
              PrivateKey.fromJwk({ ...key.toJwk(), d: short }),
            ]
          ) {
            assert.deepEqual(copy.toBytes(), key.toBytes());
          }
          for (
            const copy of [
              PublicKey.fromPem(publicKey.toPem()),
              PublicKey.fromJwk(publicKey.toJwk()),
              PublicKey.fromBytes(publicKey.toBytes({ compressed: true }), { curve }),
            ]
          ) {
            assert.ok(copy.equals(publicKey));
          }
        },
      ),
      { numRuns: 12 },
    );
  });

  Deno.test(`${curve}: bad scalars and points are rejected`, () => {
    const order = Uint8Array.fromHex(noble.Point.Fn.ORDER.toString(16).padStart(2 * size, "0"));
    for (
      const scalar of [
        new Uint8Array(),
        new Uint8Array(size),
        order,
        Uint8Array.of(...new Uint8Array(size), 1),
      ]
    ) {
      assert.throws(() => PrivateKey.fromBytes(scalar, { curve }), {
        name: "KeyError",
        message: /its scalar/,
      });
    }
    const off = noble.Point.BASE.toBytes(false);
    off[size] ^= 1;
    for (
      const point of [
        off,
        Uint8Array.of(0),
        Uint8Array.of(4, ...new Uint8Array(2 * size)),
        new Uint8Array(),
      ]
    ) {
      assert.throws(() => PublicKey.fromBytes(point, { curve }), /no point on/);
    }
  });
}

Deno.test("PEM reads as people store it", () => {
  using key = generateKey({ curve: "secp384r1" });
  const pem = key.toPem({ format: "sec1" });
  const forms = [
    pem.replaceAll("\n", "\r\n"),
    pem.replace(/^/gm, "    "),
    pem.replaceAll("\n", "\\n"),
    pem.replaceAll("\n", " "),
    JSON.stringify(pem.replaceAll("\n", "\r\n")),
    `\uFEFFBag Attributes\n  friendlyName: mine\n${pem.trim()}`,
    encodeText({ text: pem, encoding: "utf-16le", bom: true }),
  ];
  for (const form of forms) assert.ok(PrivateKey.fromPem(form).equals(key));
});

Deno.test("an error names what was found", () => {
  using key = generateKey();
  const { publicKey } = key;
  const cases = [
    [() => PrivateKey.fromPem(publicKey.toPem()), /it is a public key/],
    [() => PrivateKey.fromDer(publicKey.toDer()), /it is a public key/],
    [() => PrivateKey.fromJwk(publicKey.toJwk()), /it is a public key/],
    [() => PublicKey.fromPem(key.toPem()), /it is a private key/],
    [() => PublicKey.fromDer(key.toDer()), /it is a private key/],
    [() => PrivateKey.fromPem("key.pem"), /no "-----BEGIN" line/],
    [() => PrivateKey.fromPem(key.toPem().slice(0, 90)), /no END line/],
    [() => PrivateKey.fromPem(key.toPem().replace("\nM", "\n*")), /not Base64/],
    [() => PrivateKey.fromPem("-".repeat(2e6)), /longer than/],
    [() => PrivateKey.fromPem(undefined), /Cannot use undefined/],
    [() => PrivateKey.fromDer(Uint8Array.of(...key.toDer(), 0)), /surplus bytes/],
    [
      () => PublicKey.fromDer(Uint8Array.of(0x30, 0x81, ...publicKey.toDer().subarray(1))),
      /bad length/,
    ],
    [() => PrivateKey.fromJwk({ ...key.toJwk(), d: "AQ" }), /does not belong/],
    [() => PublicKey.fromJwk({ kty: "RSA" }), /kty is "RSA"/],
    [() => PublicKey.fromJwk({ kty: "EC", crv: "P-192" }), /"P-192"/],
    [() => PublicKey.fromJwk({ kty: "EC", crv: "P-256" }), /its "x"/],
    [() => PublicKey.fromJwk("{}"), /parse its JSON/],
    [() => generateKey({ curve: "Ed25519" }), /the curve "Ed25519"/],
    [() => generateKey("P-384"), /`options` must be an object/],
    [() => key.toPem({ format: "pkcs1" }), /"pkcs1"/],
    [() => key.toPem({ passphrase: "a", format: "sec1" }), /with a passphrase/],
    [() => key.toPem({ passphrase: "" }), /empty passphrase/],
  ];
  for (const [action, message] of cases) assert.throws(action, message);
});

Deno.test("damaged DER gives a KeyError or the same key, never another", async () => {
  // Both hold one P-256 key, under the passphrase "test".
  const encrypted = ["pbkdf2", "scrypt"].map((name) =>
    Deno.readFileSync(`${import.meta.dirname}/testdata/${name}.der`)
  );
  const options = { passphrase: "test", maxIterations: 2000 };
  using key = PrivateKey.fromDer(encrypted[0], options);
  const spki = key.publicKey.toDer();
  const edit = fc.tuple(
    fc.noBias(fc.nat(255)),
    fc.nat(2),
    fc.array(fc.oneof(fc.noBias(fc.nat(255)), fc.constantFrom(0, 0x80, 0x81, 0x84)), {
      maxLength: 2,
    }),
  );
  let rejected = 0;
  await fc.assert(
    fc.property(
      fc.constantFrom(spki, key.toDer(), key.toDer({ format: "sec1" }), ...encrypted),
      edit,
      (der, [offset, cut, added]) => {
        const damaged = Uint8Array.from([...der].toSpliced(offset % der.length, cut, ...added));
        let read;
        try {
          read = der === spki
            ? PublicKey.fromDer(damaged)
            : PrivateKey.fromDer(damaged, options).publicKey;
        } catch (error) {
          if (!(error instanceof KeyError)) throw error;
          return void rejected++;
        }
        assert.ok(read.equals(key.publicKey));
      },
    ),
    { numRuns: 5000 },
  );
  assert.ok(rejected > 4000);
});

Deno.test("no secret shows, the caller's bytes are left alone, and closing ends all use", async () => {
  const scalar = new Uint8Array(32).fill(171);
  const key = PrivateKey.fromBytes(scalar);
  const shown = [
    Deno.inspect(key, { showHidden: true, depth: 9, getters: true }),
    inspect(key),
    JSON.stringify(key),
    `${key}`,
  ].join();
  assert.doesNotMatch(shown, /171|abab|q6ur/);
  key.toBytes().fill(0);
  key.toDer();
  assert.deepEqual(key.toBytes(), scalar);
  const signature = key.sign("a");
  assert.deepEqual(
    [key.equals(generateKey()), key.equals(key.publicKey), key.publicKey.equals(key)],
    [false, false, false],
  );
  key.close();
  key.close();
  for (const method of ["sign", "toPem", "toDer", "toJwk", "toBytes"]) {
    assert.throws(() => key[method](), /closed/);
  }
  await assert.rejects(key.signStream([]), /closed/);
  assert.ok(key.publicKey.verify("a", signature) && scalar[0] === 171);
});

Deno.test("signing and verifying need no permission", async () => {
  const { stdout, stderr } = await runScript(`
    import { generateKey } from "@plinth/std/crypto";
    using key = generateKey({ curve: "secp256k1" });
    console.log(await key.publicKey.verifyStream(["a"], key.sign("a")), key.publicKey.verify("b", key.sign("b")));`);
  assert.equal(stdout, "true true\n", stderr);
});
