import assert from "node:assert/strict";
import { loadIdentity } from "../mod.ts";
import { createKeyDirectory, OPENSSL } from "../../_testing/identities.ts";
import { testWith } from "../../_testing/requirements.ts";
import { attribute, signDetached } from "./_cms_signer.ts";
import { time } from "../asn1/_der_writer.ts";

for (const [key, serial] of [["P-256", "128"], ["P-384", "-5"], ["rsa:2048", "1"]]) {
  testWith(
    [OPENSSL],
    `OpenSSL verifies a detached signature by ${key}, with its chain`,
    async () => {
      using dir = createKeyDirectory({ content: "tea", other: "tee" });
      await dir.issue("root", "P-256");
      await dir.issue("middle", "P-256", "root");
      await dir.issue("leaf", key, "middle", "-set_serial", serial);
      using identity = await loadIdentity(["leaf.key", "leaf.crt", "middle.crt"].map(dir.bytes));
      const when = attribute("1.2.840.113549.1.9.5", time(new Date("2031-02-03T04:05:06Z")));
      dir.write("cms", await signDetached(dir.bytes("content"), identity, [when]));

      const verify = "cms -verify -binary -inform DER -in cms -CAfile root.crt -content";
      assert.equal(await dir.openssl(verify, "content"), "tea");
      await assert.rejects(dir.openssl(verify, "other"), /verif/i);
      assert.match(
        await dir.openssl("cms -cmsout -print -inform DER -in cms"),
        /Feb +3 04:05:06 2031/,
      );
    },
  );
}
