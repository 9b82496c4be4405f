import assert from "node:assert/strict";
import { createPrivateKey, createPublicKey, sign, verify } from "node:crypto";
import { generateKey, PrivateKey } from "@plinth/std/crypto";
import { compare, OURS } from "../_harness.ts";

const messages = Array.from({ length: 200 }, (_, i) => new Uint8Array(256).fill(i));
const settings = { operations: messages.length, runs: 9 };
const key = generateKey();
const pem = key.toPem();
const nodePrivate = createPrivateKey(pem);
const nodePublic = createPublicKey(nodePrivate);
const signatures = messages.map((message) => key.sign(message));

await compare<Uint8Array[]>({
  name: "P-256 sign",
  ...settings,
  contenders: {
    [OURS]: () => messages.map((message) => key.sign(message)),
    "node:crypto": () => messages.map((message) => sign("sha256", message, nodePrivate)),
  },
  agree: (theirs) =>
    assert.ok(messages.every((message, i) => key.publicKey.verify(message, theirs[i]!))),
});
await compare({
  name: "P-256 verify",
  ...settings,
  contenders: {
    [OURS]: () => messages.map((message, i) => key.publicKey.verify(message, signatures[i]!)),
    "node:crypto": () =>
      messages.map((message, i) => verify("sha256", message, nodePublic, signatures[i]!)),
  },
});
await compare({
  name: "P-256 fromPem",
  ...settings,
  contenders: {
    [OURS]: () => messages.map(() => PrivateKey.fromPem(pem).curve).length,
    "node:crypto": () => messages.map(() => createPrivateKey(pem).type).length,
  },
});
