import assert from "node:assert/strict";
import { createPrivateKey, createPublicKey, sign, verify } from "node:crypto";
import { p256, p384, p521 } from "@noble/curves/nist.js";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import {
  enableNativeCrypto,
  generateKey,
  hashPassword,
  PublicKey,
  verifyPassword,
} from "@plinth/std/crypto";
import { argon2id } from "hash-wasm";
import { compare, formatMs, isSelected } from "./_harness.ts";

const CURVES = [
  ["P-256", p256, "SHA-256", "ecdsap256"],
  ["P-384", p384, "SHA-384", "ecdsap384"],
  ["P-521", p521, "SHA-512", "ecdsap521"],
  ["secp256k1", secp256k1, "SHA-256", undefined],
] as const;

const messages = Array.from({ length: 10 }, (_, i) => new Uint8Array(256).fill(i));
const settings = { operations: messages.length, runs: 41 };
const format = "p1363";
const dsaEncoding = "ieee-p1363";

/** Web Crypto is awaited call by call, so that every contender uses one core. */
async function inTurn<T>(
  work: (message: Uint8Array<ArrayBuffer>, i: number) => Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  for (const [i, message] of messages.entries()) results.push(await work(message, i));
  return results;
}

for (const [curve, noble, hash] of CURVES) {
  using key = generateKey({ curve });
  const { publicKey } = key;
  const [scalar, point, jwk] = [key.toBytes(), publicKey.toBytes(), publicKey.toJwk()];
  const signatures = messages.map((message) => key.sign(message, { format }));
  const nodeHash = hash.replace("SHA-", "sha");
  const nodePrivate = createPrivateKey(key.toPem());
  const nodePublic = createPublicKey(nodePrivate);
  const algorithm = { name: "ECDSA", namedCurve: curve, hash };
  const importPublic = () => crypto.subtle.importKey("raw", point, algorithm, false, ["verify"]);
  const web = curve === "secp256k1" ? undefined : {
    private: await crypto.subtle.importKey("pkcs8", key.toDer(), algorithm, false, ["sign"]),
    public: await importPublic(),
  };
  const verifyByNoble = () =>
    messages.map((message, i) => noble.verify(signatures[i]!, message, point));

  await compare<Uint8Array[]>({
    name: `${curve} sign`,
    ...settings,
    contenders: {
      plinth: () => messages.map((message) => key.sign(message, { format })),
      noble: () => messages.map((message) => noble.sign(message, scalar)),
      "node:crypto": () =>
        messages.map((message) => sign(nodeHash, message, { key: nodePrivate, dsaEncoding })),
      ...web && {
        "Web Crypto": () =>
          inTurn(async (message) =>
            new Uint8Array(await crypto.subtle.sign(algorithm, web.private, message))
          ),
      },
    },
    agree: (theirs) =>
      assert.ok(messages.every((message, i) => publicKey.verify(message, theirs[i]!, { format }))),
  });
  await compare({
    name: `${curve} import a key and verify once`,
    ...settings,
    contenders: {
      plinth: () =>
        messages.map((message, i) =>
          PublicKey.fromBytes(point, { curve }).verify(message, signatures[i]!, { format })
        ),
      noble: verifyByNoble,
      "node:crypto": () =>
        messages.map((message, i) =>
          verify(nodeHash, message, {
            key: createPublicKey({ key: jwk, format: "jwk" }),
            dsaEncoding,
          }, signatures[i]!)
        ),
      ...web && {
        "Web Crypto": () =>
          inTurn(async (message, i) =>
            crypto.subtle.verify(algorithm, await importPublic(), signatures[i]!, message)
          ),
      },
    },
  });
  await compare({
    name: `${curve} verify with one key`,
    ...settings,
    contenders: {
      plinth: () =>
        messages.map((message, i) => publicKey.verify(message, signatures[i]!, { format })),
      noble: verifyByNoble,
      "node:crypto": () =>
        messages.map((message, i) =>
          verify(nodeHash, message, { key: nodePublic, dsaEncoding }, signatures[i]!)
        ),
      ...web && {
        "Web Crypto": () =>
          inTurn((message, i) =>
            crypto.subtle.verify(algorithm, web.public, signatures[i]!, message)
          ),
      },
    },
  });
}

// These come last, since a process cannot go back from OpenSSL's arithmetic.
assert.ok(enableNativeCrypto(), "The native rows need OpenSSL 3");
const batch = Array.from({ length: 100 }, (_, i) => new Uint8Array(256).fill(i));

for (const [curve, , hash, opensslName] of CURVES) {
  using key = generateKey({ curve });
  const { publicKey } = key;
  const nodeHash = hash.replace("SHA-", "sha");
  const nodePrivate = createPrivateKey(key.toPem());
  const nodePublic = createPublicKey(nodePrivate);
  const signatures = batch.map((message) => key.sign(message, { format }));
  const batchSettings = { operations: batch.length, runs: 21 };

  await compare<Uint8Array[]>({
    name: `${curve} native sign`,
    ...batchSettings,
    contenders: {
      plinth: () => batch.map((message) => key.sign(message, { format })),
      "node:crypto": () =>
        batch.map((message) => sign(nodeHash, message, { key: nodePrivate, dsaEncoding })),
    },
    agree: (theirs) =>
      assert.ok(batch.every((message, i) => publicKey.verify(message, theirs[i]!, { format }))),
  });
  await compare({
    name: `${curve} native verify`,
    ...batchSettings,
    contenders: {
      plinth: () =>
        batch.map((message, i) => publicKey.verify(message, signatures[i]!, { format })),
      "node:crypto": () =>
        batch.map((message, i) =>
          verify(nodeHash, message, { key: nodePublic, dsaEncoding }, signatures[i]!)
        ),
    },
  });
  if (opensslName && isSelected(`${curve} native openssl`)) {
    const { stdout } = await new Deno.Command("openssl", {
      args: ["speed", "-seconds", "1", "-mr", opensslName],
    }).output();
    const rates = /^\+F\d+:\d+:\d+:([\d.]+):([\d.]+)/m.exec(new TextDecoder().decode(stdout))!;
    const [signs, verifies] = rates.slice(1).map((rate) => formatMs(1000 / Number(rate)));
    console.log(`\n${curve} openssl speed: sign ${signs}, verify ${verifies}`);
  }
}

const argon2 = { memorySize: 19_456, iterations: 2, parallelism: 1, hashLength: 32 };
const password = "correct horse";

await compare<string>({
  name: "hash a password",
  runs: 11,
  contenders: {
    plinth: () => hashPassword(password),
    "hash-wasm": () =>
      argon2id({
        ...argon2,
        password,
        salt: crypto.getRandomValues(new Uint8Array(16)),
        outputType: "encoded",
      }),
  },
  agree: async (theirs) => assert.ok(await verifyPassword(password, theirs)),
});
