import assert from "node:assert/strict";
import { p256, p384, p521 } from "@noble/curves/nist.js";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { ripemd160, sha1 } from "@noble/hashes/legacy.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { sha3_256 } from "@noble/hashes/sha3.js";
import { getCorpusPath } from "../_testing/files.ts";
import { fc } from "../_testing/property.ts";
import { corpus, testWith } from "../_testing/requirements.ts";
import { findCurve } from "./_curves.ts";
import { HASHES } from "./_hashes.ts";
import { resolveScheme } from "./ecdsa/_signature_scheme.ts";
import { MAX_TABLES, USES_BEFORE_TABLE, Verifier } from "./ecdsa/_verifier.ts";
import { generateKey, PrivateKey, PublicKey } from "./mod.ts";
import { getNativeCurve } from "./native.ts";

/** `native_test.ts` runs all of these again, on OpenSSL, which needs no tables. */
const usesTables = !getNativeCurve(findCurve("P-256"));

const NOBLE = { "P-256": p256, "P-384": p384, "P-521": p521, secp256k1 };
const format = "p1363";
const utf8 = (text) => new TextEncoder().encode(text);
const vectors = (name) => JSON.parse(Deno.readTextFileSync(getCorpusPath("ecdsa", name)));
const numbers = (curve, ...values) =>
  Uint8Array.fromHex(
    values.map((n) => n.toString(16).padStart(2 * findCurve(curve).size, "0")).join(""),
  );

testWith([corpus], "all of NIST's verdicts hold, by message and by digest", () => {
  const rows = vectors("sigver.json");
  assert.equal(rows.length, 225);
  for (const { curve, hash, msg, qx, qy, r, s, valid } of rows) {
    const key = PublicKey.fromBytes(
      Uint8Array.of(4, ...numbers(curve, ...[qx, qy].map((n) => BigInt(`0x${n}`)))),
      { curve },
    );
    const signature = numbers(curve, BigInt(`0x${r}`), BigInt(`0x${s}`));
    const message = Uint8Array.fromHex(msg);
    assert.equal(key.verify(message, signature, { hash, format }), valid);
    assert.equal(key.verifyDigest(HASHES[hash].noble(message), signature, { hash, format }), valid);
  }
});

testWith([corpus], "signatures are those of RFC 6979", () => {
  const rows = vectors("rfc6979.json");
  assert.equal(rows.length, 30);
  for (const { curve, hash, d, message, r, s } of rows) {
    using key = PrivateKey.fromBytes(numbers(curve, BigInt(`0x${d}`)), { curve });
    const expected = numbers(curve, BigInt(`0x${r}`), BigInt(`0x${s}`));
    assert.ok(key.publicKey.verify(message, expected, { hash, format }));
    if (hash !== "SHA-1") {
      assert.deepEqual(key.sign(message, { hash, format, lowS: false }), expected);
    }
  }
});

for (const [curve, noble] of Object.entries(NOBLE)) {
  const n = noble.Point.Fn.ORDER;

  Deno.test(`${curve}: both s verify, and with lowS only the low one`, () => {
    using key = generateKey({ curve });
    const { r, s } = noble.Signature.fromBytes(key.sign("a"), "der");
    assert.ok(s <= n / 2n);
    for (const [ours, theirs] of [["der", "der"], ["p1363", "compact"]]) {
      const verdicts = [false, true].flatMap((lowS) =>
        [s, n - s].map((s) =>
          key.publicKey.verify("a", new noble.Signature(r, s).toBytes(theirs), {
            format: ours,
            lowS,
          })
        )
      );
      assert.deepEqual(verdicts, [true, true, true, false]);
    }
  });

  Deno.test(`${curve}: a malformed signature is false, never an exception`, () => {
    using key = generateKey({ curve });
    const der = key.sign("a");
    const { r, s } = noble.Signature.fromBytes(der, "der");
    const offset = der[1] === 0x81 ? 3 : 2;
    const zeroAdded = Uint8Array.of(
      ...der.subarray(0, offset - 1),
      der[offset - 1] + 1,
      2,
      der[offset + 1] + 1,
      0,
      ...der.subarray(offset + 2),
    );
    for (
      const bad of [
        Uint8Array.of(...der, 0),
        zeroAdded,
        der.subarray(0, -1),
        new Uint8Array(),
        new Uint8Array(1e6),
        numbers(curve, r, s),
      ]
    ) {
      assert.equal(key.publicKey.verify("a", bad), false);
    }
    for (
      const bad of [
        numbers(curve, 0n, s),
        numbers(curve, r, n),
        numbers(curve, r, 0n),
        der,
        new Uint8Array(),
      ]
    ) {
      assert.equal(key.publicKey.verify("a", bad, { format }), false);
    }
  });

  Deno.test(`${curve}: every route signs and verifies alike`, async () => {
    const info = findCurve(curve);
    using key = PrivateKey.fromBytes(Uint8Array.of(7), { curve });
    const warm = new Verifier(info, key.publicKey.toBytes());
    for (let i = 0; i < USES_BEFORE_TABLE; i++) {
      assert.equal(warm.hasTable, false);
      warm.verifyDigest(
        new Uint8Array(32),
        numbers(curve, 1n, 1n),
        resolveScheme("verify", info, { format }),
      );
    }
    assert.equal(warm.hasTable, usesTables);
    const options = fc.record({
      hash: fc.constantFrom(info.hash, info.hash, "SHA-224", "SHA-256", "SHA-384", "SHA-512"),
      format: fc.constantFrom("der", "p1363"),
      lowS: fc.boolean(),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.uint8Array(),
        options,
        fc.option(fc.nat(), { freq: 2 }),
        async (message, options, flipped) => {
          const digest = HASHES[options.hash].noble(message);
          const signature = key.sign(message, options);
          assert.deepEqual(key.signDigest(digest, options), signature);
          assert.deepEqual(
            await key.signStream([message.subarray(0, 2), message.subarray(2)], options),
            signature,
          );
          if (flipped !== null) signature[flipped % signature.length] ^= 1 << flipped % 7;
          const fresh = PublicKey.fromDer(key.publicKey.toDer());
          const scheme = resolveScheme("verify", info, options);
          const verdicts = [
            fresh.verify(message, signature, options),
            fresh.verifyDigest(digest, signature, options),
            warm.verify(message, signature, scheme),
            warm.verifyDigest(digest, signature, scheme),
          ];
          assert.deepEqual(verdicts, Array(4).fill(flipped === null));
        },
      ),
      { numRuns: 40 },
    );

    // With d = 7, e = -7r sums to the point at infinity, and a digest of zeros needs no generator.
    const scheme = resolveScheme("verify", info, { format });
    const zeros = new Uint8Array(32);
    assert.ok(warm.verifyDigest(zeros, key.signDigest(zeros, { format }), scheme));
    assert.equal(
      warm.verifyDigest(numbers("P-256", 7n), numbers(curve, n - 1n, 1n), scheme),
      false,
    );
  });
}

Deno.test("a bounded number of keys have a table at a time", () => {
  const curve = findCurve("secp256k1");
  const scheme = resolveScheme("verify", curve, { format });
  const verifiers = Array.from(
    { length: MAX_TABLES + 1 },
    () => new Verifier(curve, secp256k1.Point.BASE.toBytes()),
  );
  for (const verifier of verifiers) {
    for (let i = 0; i < USES_BEFORE_TABLE; i++) {
      verifier.verifyDigest(new Uint8Array(32), numbers(curve.name, 1n, 1n), scheme);
    }
  }
  assert.deepEqual([verifiers[0].hasTable, verifiers.at(-1).hasTable], [usesTables, false]);
});

Deno.test("an r or s with leading zeros is padded", () => {
  for (const curve of Object.keys(NOBLE)) {
    using key = PrivateKey.fromBytes(Uint8Array.of(1), { curve });
    const { size } = findCurve(curve);
    for (let i = 0;; i++) {
      const signature = key.sign(`${i}`, { format });
      assert.equal(signature.length, 2 * size);
      if (signature[0] !== 0 && signature[size] !== 0) continue;
      assert.ok(key.publicKey.verify(`${i}`, signature, { format }));
      break;
    }
  }
});

Deno.test("a hash object works, a weak hash never signs, and bad options are named", () => {
  using key = generateKey();
  const signature = key.sign("a", { hash: sha3_256 });
  assert.ok(
    p256.verify(signature, sha3_256(utf8("a")), key.publicKey.toBytes(), {
      prehash: false,
      format: "der",
    }),
  );
  assert.deepEqual(
    [sha3_256, sha256].map((hash) => key.publicKey.verify("a", signature, { hash })),
    [true, false],
  );
  for (const hash of ["SHA-1", sha1]) {
    assert.throws(() => key.sign("a", { hash }), /Cannot sign with SHA-1/);
  }
  assert.throws(() => key.sign("a", { hash: ripemd160 }), /20-byte hash/);
  assert.throws(() => key.signDigest(sha1(utf8("a"))), /20 bytes: it must have 28 to 64/);
  assert.throws(() => key.signDigest(new Uint8Array(65)), RangeError);
  assert.throws(() => key.signDigest(new Uint8Array(32), { hash: "SHA-384" }), /must have 48/);
  assert.throws(() => key.sign("a", { hash: "md5" }), /the hash "md5"/);
  assert.throws(() => key.sign("a", { format: "raw" }), /the format "raw"/);
  assert.throws(() => key.sign("a", "SHA-512"), /`options` must be an object/);
  assert.throws(() => key.sign(5), /a number as a message/);
  assert.throws(() => key.publicKey.verify("a", "3045"), /a string as a signature/);
});

Deno.test("long messages, views and streams give the same signature", async () => {
  using key = generateKey({ curve: "P-384" });
  const text = "ż😀".repeat(9000);
  const expected = p384.sign(utf8(text), key.toBytes(), { format: "der" });
  assert.deepEqual(key.sign(utf8(`x${text}y`).subarray(1, -1)), expected);
  assert.deepEqual(await key.signStream([text.slice(0, 2), text.slice(2)]), expected);
  let seen;
  assert.ok(
    await key.publicKey.verifyStream(new Blob([text]).stream(), expected, {
      onProgress: (bytes) => seen = bytes,
    }),
  );
  assert.equal(seen, 54_000);
  assert.deepEqual(
    await key.signStream(["\uD83D", utf8("a")], { hash: sha3_256 }),
    key.sign("\uD83Da", { hash: sha3_256 }),
  );
});

Deno.test("a stream stops on abort, and passes on its error", async () => {
  using key = generateKey();
  let canceled;
  const stalled = new ReadableStream({ cancel: (reason) => canceled = reason });
  const controller = new AbortController();
  const signing = key.signStream(stalled, { signal: controller.signal });
  controller.abort("stop");
  await assert.rejects(signing, (error) => error === "stop" && canceled === "stop");
  await assert.rejects(
    key.signStream(["a"], { signal: controller.signal }),
    (error) => error === "stop",
  );
  await assert.rejects(
    key.signStream(new ReadableStream({ pull: (c) => c.error(new Error("disk")) })),
    /disk/,
  );
});
