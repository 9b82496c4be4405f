import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { OPENSSL } from "../../_testing/identities.ts";
import { fc } from "../../_testing/property.ts";
import { testWith } from "../../_testing/requirements.ts";
import { SignedData } from "../../crypto/_pki.ts";
import { createIdentity } from "../../crypto/mod.ts";
import { encodeLatin1 } from "../_testing/fixtures.ts";
import { pyHanko, validateWithPyHanko } from "../_testing/validators.ts";
import { decodeLatin1 } from "../_testing/readers.ts";
import { createLease, runPyHanko, startTimestampServer } from "../_testing/signing.ts";
import { signPdf, verifyPdf } from "../mod.ts";

const identity = await createIdentity({ name: "Tea Ltd", days: 5 });
const lease = createLease();
const addDays = (dayCount) => new Date(Date.now() + dayCount * 86_400_000);

function readSignedData(pdf) {
  return new SignedData(Uint8Array.fromHex(/Contents<(\w+)>/.exec(decodeLatin1(pdf))[1]), []);
}

testWith([OPENSSL, pyHanko.missing], "a time stamp passes openssl ts and pyHanko", async () => {
  await using server = await startTimestampServer();
  const { directory } = server;
  const pdf = await signPdf(lease, identity, { timestampUrl: server.url });
  const data = readSignedData(pdf);
  directory.write("token", data.findTimestampToken());
  directory.write("signature", data.signature);
  assert.match(
    await directory.openssl("ts -verify -token_in -in token -data signature -CAfile root.crt"),
    /OK/,
  );
  const [verdict] = await validateWithPyHanko(
    pdf,
    identity.certificate.toPem() + server.root.toPem(),
  );
  assert.match(verdict, /^INTACT:TRUSTED,TIMESTAMP_TOKEN<INTACT:TRUSTED>,UNTOUCHED/);
});

testWith([OPENSSL], "only a trusted time stamp sets the time of chain validation", async () => {
  await using server = await startTimestampServer(30);
  const pdf = await signPdf(lease, identity, { timestampUrl: new URL(server.url) });
  const trust = [identity.certificate, server.root];
  const [{ valid, timestamp }] = await verifyPdf(pdf, { trust, at: addDays(10) });
  assert.deepEqual([valid, timestamp.trusted, timestamp.authority.commonName], [true, true, "tsa"]);
  assert.ok(Math.abs(timestamp.date - Date.now()) < 600_000);
  for (
    const [options, problem] of [
      [{ trust: [identity.certificate], at: addDays(10) }, /no chain/],
      [{ trust, at: addDays(40) }, /tsa expired/],
    ]
  ) {
    const [signature] = await verifyPdf(pdf, options);
    assert.match(signature.timestamp.problem, problem);
    assert.match(signature.problem, /Tea Ltd expired/);
  }
  assert.ok((await verifyPdf(pdf, { trust: [identity.certificate] }))[0].valid);
});

testWith(
  [OPENSSL, pyHanko.missing],
  "a document time stamp extends the validity of an earlier one",
  async () => {
    await using first = await startTimestampServer(30);
    await using second = await startTimestampServer(300);
    const { directory } = second;
    directory.write("stamped.pdf", await signPdf(lease, identity, { timestampUrl: first.url }));
    directory.write("plain.pdf", await signPdf(lease, identity));
    await runPyHanko(
      `
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import PdfTimeStamper, timestamps
for path in ["stamped.pdf", "plain.pdf"]:
    with open(path, "r+b") as file:
        PdfTimeStamper(timestamps.HTTPTimeStamper("${second.url}")).timestamp_pdf(IncrementalPdfFileWriter(file), "sha256", in_place=True)
print(0)`,
      directory.path,
    );
    const trust = [identity.certificate, first.root, second.root];
    for (const [name, issuer] of [["stamped.pdf", first.root], ["plain.pdf", second.root]]) {
      const signatures = await verifyPdf(directory.bytes(name), { trust, at: addDays(100) });
      assert.deepEqual(signatures.map(({ valid, laterChanges }) => [valid, laterChanges]), [[
        true,
        "permitted",
      ]]);
      assert.ok(await signatures[0].timestamp.authority.isIssuedBy(issuer));
      assert.ok(!(await verifyPdf(directory.bytes(name), { trust, at: addDays(400) }))[0].valid);
    }
  },
);

testWith(
  [OPENSSL],
  "signPdf() rejects a bad response, and never shows the URL's password",
  async () => {
    await using server = await startTimestampServer();
    const timestampUrl = server.url.replace("//", "//ada:s%40cret@");
    let earlierReply;
    server.intercept = (reply, request) => {
      earlierReply = reply;
      const isAuthorized = request.headers.get("authorization") === `Basic ${btoa("ada:s@cret")}`;
      return isAuthorized ? undefined : new Response("", { status: 401 });
    };
    await signPdf(lease, identity, { timestampUrl, reason: "Earlier" });
    for (
      const [intercept, message] of [
        [() => new Response("", { status: 503 }), /HTTP status 503/],
        [() => new Response("<html>"), /not an RFC 3161/],
        [
          () => new Response(Uint8Array.fromHex("30053003020102")),
          /rejected the request with status 2/,
        ],
        [() => new Response(earlierReply), /other data/],
        [
          (reply) => new Response(reply.with(-1, reply.at(-1) ^ 1)),
          /not made with its certificate's key/,
        ],
        [() => new Response(new Uint8Array(1 << 20)), /exceeds 16384 bytes/],
      ]
    ) {
      server.intercept = intercept;
      await assert.rejects(signPdf(lease, identity, { timestampUrl }), (error) => {
        assert.match(error.message, message);
        return error.code === "ERR_TIMESTAMP" && !error.message.includes("cret");
      });
    }
    await assert.rejects(signPdf(lease, identity, { timestampUrl: "ftp://127.0.0.1/" }), {
      option: "timestampUrl",
    });
  },
);

testWith([OPENSSL], "fuzzing: a mutated token is untrusted, or asserts the same time", async () => {
  await using server = await startTimestampServer();
  const pdf = await signPdf(lease, identity, { timestampUrl: server.url });
  const options = { trust: [identity.certificate, server.root], at: addDays(10) };
  const [{ timestamp: expected }] = await verifyPdf(pdf, options);
  const token = readSignedData(pdf).findTimestampToken();
  const tokenOffset = decodeLatin1(pdf).indexOf(token.toHex());
  const mutation = fc.tuple(fc.noBias(fc.nat(token.length - 1)), fc.integer({ min: 1, max: 255 }));
  let untrustedCount = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(mutation, { minLength: 1, maxLength: 3 }), async (mutations) => {
      const mutated = mutations.reduce(
        (bytes, [index, mask]) => bytes.with(index, bytes[index] ^ mask),
        token,
      );
      const copy = Buffer.from(pdf);
      copy.set(encodeLatin1(mutated.toHex()), tokenOffset);
      const [{ valid, timestamp }] = await verifyPdf(copy, options);
      assert.equal(valid, timestamp?.trusted ?? false);
      if (valid) assert.deepEqual(timestamp.date, expected.date);
      else untrustedCount++;
    }),
    { numRuns: Number(Deno.env.get("PLINTH_FUZZ_RUNS") ?? 300) },
  );
  assert.ok(untrustedCount > 0);
});
