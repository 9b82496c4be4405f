import assert from "node:assert/strict";
import { sha3_256 } from "@noble/hashes/sha3.js";
import { runScript } from "../_testing/process.ts";
import { fc } from "../_testing/property.ts";
import { testWith } from "../_testing/requirements.ts";
import { CURVES } from "./_curves.ts";
import { HASHES } from "./_hashes.ts";
import { enableNativeCrypto, PrivateKey } from "./mod.ts";
import { getNativeCurve } from "./native.ts";

const jobs = (await Promise.all(CURVES.map(({ name: curve, size }) =>
  fc.sample(
    fc.record({
      curve: fc.constant(curve),
      scalar: fc.uint8Array({ minLength: 1, maxLength: size - 1, size: "max" })
        .filter((bytes) => bytes.some(Boolean)),
      message: fc.uint8Array(),
      hash: fc.constantFrom("SHA-224", "SHA-256", "SHA-384", "SHA-512", sha3_256),
      format: fc.constantFrom("der", "p1363"),
      lowS: fc.boolean(),
    }),
    40,
  )
))).flat();
const signAll = () => [
  ...jobs.map(({ curve, scalar, message, ...options }) =>
    PrivateKey.fromBytes(scalar, { curve }).sign(message, options)
  ),
  // Digests of zero and above the order.
  ...CURVES.flatMap(({ name: curve }) =>
    [0, 255].map((byte) =>
      PrivateKey.fromBytes(Uint8Array.of(7), { curve }).signDigest(new Uint8Array(64).fill(byte))
    )
  ),
  // This message's first nonce is above the order of P-256, so RFC 6979 goes on to its second.
  PrivateKey.fromBytes(
    Uint8Array.fromHex("c9afa9d845ba75166b5c215767b1d6934e50c3db36e89b127b8a622b120f6721"),
  ).sign("wv[vnX"),
];

// Each test file has modules of its own, so the others stay on JavaScript.
const inJavaScript = signAll();
const needs = [enableNativeCrypto() ? undefined : "libcrypto 3 (Debian package openssl)"];
if (!needs[0]) await import("./signatures_test.ts");

testWith(needs, "OpenSSL's signatures are JavaScript's, byte for byte", () => {
  assert.ok(enableNativeCrypto());
  for (const curve of CURVES) {
    for (const hash of Object.values(HASHES)) {
      assert.ok(
        getNativeCurve(curve).sign(new Uint8Array(32), new Uint8Array(curve.size).fill(1), hash),
      );
    }
  }
  assert.deepEqual(signAll(), inJavaScript);
});

testWith(
  [...needs, Deno.build.os === "linux" ? undefined : "Linux"],
  "100,000 signatures leak no memory",
  async () => {
    // The allocator counts the bytes in use, which the size of the process would show only roughly.
    const { stdout, stderr } = await runScript(
      `import { enableNativeCrypto, generateKey } from "@plinth/std/crypto";
    const { mallinfo2 } = Deno.dlopen("libc.so.6", {
      mallinfo2: { parameters: [], result: { struct: Array(10).fill("usize") } },
    }).symbols;
    const key = generateKey();
    function inUseAfter(signatures) {
      for (let i = 0; i < signatures; i++) {
        const signature = key.sign(String(i), { format: "p1363" });
        if (i % 10 === 0) key.publicKey.verify(String(i % 20), signature, { format: "p1363" });
      }
      gc();
      gc();
      return new BigUint64Array(mallinfo2().buffer)[7];
    }
    if (!enableNativeCrypto()) Deno.exit(1);
    const before = inUseAfter(5000);
    console.log(Number(inUseAfter(100_000) - before));`,
      { flags: ["--allow-ffi", "--v8-flags=--expose-gc,--single-threaded"] },
    );
    // One number lost for each signature would be over 3 MB, and for each verification 600 kB.
    assert.ok(parseInt(stdout) < 400_000, stdout + stderr);
  },
);

Deno.test("without the permission it answers false, and signing goes on", async () => {
  const { stdout, stderr } = await runScript(`
    import { enableNativeCrypto, generateKey } from "@plinth/std/crypto";
    const key = generateKey();
    console.log(enableNativeCrypto(), key.publicKey.verify("a", key.sign("a")));`);
  assert.equal(stdout, "false true\n", stderr);
});
