import assert from "node:assert/strict";
import { fc } from "../_testing/property.ts";
import { Certificate, KeyError, loadIdentity, PublicKey } from "./mod.ts";

// Each holds one RSA key with its chain. OpenSSL wrote them, but for keytool's JKS and NSS's BER.
const fixture = (name) => Deno.readFileSync(`${import.meta.dirname}/testdata/${name}`);
const options = { passphrase: "secret", maxIterations: 1000 };
const original = await loadIdentity(fixture("identity.pem"));
const signature = await original.sign("a");

/** Cuts the file short, or replaces a few bytes, often by those that lengths are made of. */
const damage = (bytes) => {
  const position = fc.noBias(fc.nat(bytes.length - 1));
  const byte = fc.oneof(fc.noBias(fc.nat(255)), fc.constantFrom(0, 0x30, 0x7f, 0x80, 0x84, 0xff));
  return fc.oneof(
    { weight: 1, arbitrary: position.map((offset) => bytes.slice(0, offset)) },
    {
      weight: 4,
      arbitrary: fc.tuple(position, byte).map(([offset, value]) => bytes.with(offset, value)),
    },
    {
      weight: 1,
      arbitrary: fc.tuple(position, fc.nat(3), fc.array(byte, { maxLength: 3 }))
        .map(([offset, cut, added]) =>
          Uint8Array.from([...bytes].toSpliced(offset, cut, ...added))
        ),
    },
  );
};

/** Corruption may only cause a `KeyError`. Returns the number of rejected files. */
async function collectRejections(bytes, numRuns, use) {
  let rejected = 0;
  await fc.assert(
    fc.asyncProperty(damage(bytes), async (damaged) => {
      try {
        await use(damaged);
      } catch (error) {
        if (!(error instanceof KeyError)) throw error;
        rejected++;
      }
    }),
    { numRuns },
  );
  return rejected;
}

for (
  const [name, isChecked] of [
    ["aes.p12", true],
    ["legacy.p12", true],
    ["java.jks", true],
    ["unchecked.p12", false],
    ["identity.pem", false],
  ]
) {
  Deno.test(`a damaged ${name} gives a KeyError or the same key`, async () => {
    const rejected = await collectRejections(fixture(name), 400, async (bytes) => {
      using identity = await loadIdentity(bytes, options);
      assert.deepEqual(await identity.sign("a"), signature);
      if (isChecked) assert.deepEqual(identity.chain, original.chain);
    });
    assert.ok(rejected > (isChecked ? 380 : 200), `${rejected}`);
  });
}

Deno.test("NSS's keystore opens, and damage to its open lengths gives a KeyError", async () => {
  const bytes = fixture("nss.p12");
  assert.equal(bytes[1], 0x80);
  assert.deepEqual((await loadIdentity(bytes, { passphrase: "secret" })).chain, original.chain);
  // It asks for 600,000 iterations, so every copy is rejected, at the latest for that.
  assert.equal(await collectRejections(bytes, 1000, (bytes) => loadIdentity(bytes, options)), 1000);
});

Deno.test("a damaged certificate gives a KeyError, or is no longer its issuer's", async () => {
  const root = original.chain[1];
  for (const certificate of original.chain) {
    const rejected = await collectRejections(certificate.toDer(), 600, async (bytes) => {
      const read = Certificate.fromDer(bytes);
      assert.equal(await read.isIssuedBy(root), read.equals(certificate));
      await read.verify("a", signature);
      if (certificate === root) PublicKey.fromDer(bytes);
    });
    assert.ok(rejected > 150, `${rejected}`);
  }
});

Deno.test("deep nesting and long runs of one mark are rejected", async () => {
  const start = [0x30, 0x80, 2, 1, 3];
  const nested = new Uint8Array(900_000).map((_, i) => start[i] ?? (i % 2 ? 0x30 : 0x80));
  await assert.rejects(loadIdentity(nested), { name: "KeyError", message: /nests deeper/ });
  for (
    const mark of [
      "---- BEGIN SSH2 PUBLIC KEY ----\n",
      "-----BEGIN ",
      "ssh-",
      "/a",
      "{ ",
      "A",
      "\\",
    ]
  ) {
    await assert.rejects(loadIdentity(mark.repeat(900_000 / mark.length)), KeyError);
  }
});
