import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { createIdentity } from "./mod.ts";

Deno.test("certificate.publicKey is the key that node:crypto reads, and verifies", async () => {
  for (const algorithm of ["P-256", "RSA-2048"]) {
    using identity = await createIdentity({ name: "Tea", algorithm });
    const { publicKey } = identity.certificate;
    const expected = new X509Certificate(identity.certificate.toPem()).publicKey;
    assert.equal(publicKey.toPem(), expected.export({ type: "spki", format: "pem" }));
    const signature = await identity.sign("tea");
    assert.equal(await publicKey.verify("tea", signature), true);
    assert.equal(await publicKey.verify("tee", signature), false);
  }
});
