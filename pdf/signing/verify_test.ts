import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createKeyDirectory, OPENSSL } from "../../_testing/identities.ts";
import { runForOutput } from "../../_testing/process.ts";
import { fc } from "../../_testing/property.ts";
import { corpus, testWith } from "../../_testing/requirements.ts";
import { Certificate, createIdentity, loadIdentity } from "../../crypto/mod.ts";
import {
  encodeLatin1,
  readSample,
  replaceInPdf,
  rewriteWithQpdf,
  signers,
  signWithPoppler,
} from "../_testing/fixtures.ts";
import { pyHanko } from "../_testing/validators.ts";
import { decodeLatin1, readers } from "../_testing/readers.ts";
import { mergePdfs, openPdf, PdfReadError, renderPdf, signPdf, verifyPdf } from "../mod.ts";

const plain = await renderPdf([{ type: "paragraph", text: "Pay 10" }], { compress: false });
const tea = await createIdentity({ name: "Tea Ltd" });
const signed = await signPdf(plain, tea, { reason: "Approved" });
const RANGE = /ByteRange\[(0 (\d+) (\d+) (\d+) *)\]/;
const [gap, gapEnd] = RANGE.exec(decodeLatin1(signed)).slice(2).map(Number);

/** Such as `"intact whole trusted"`, for each signature. */
async function getVerdicts(pdf, options = { trust: [tea.certificate] }) {
  return (await verifyPdf(pdf, options)).map(({ intact, coversWholeFile, trusted }) =>
    [intact && "intact", coversWholeFile && "whole", trusted && "trusted"].filter(Boolean).join(" ")
  );
}

/** The signed file with another range, and a value by `openssl cms` for what that range holds. */
async function replaceSignature(dir, words, { range, kind = "adbe.pkcs7.detached", content } = {}) {
  range ??= [0, gap, gapEnd, signed.length - gapEnd];
  const pdf = encodeLatin1(
    decodeLatin1(signed).replace(
      RANGE,
      (_, old) => `ByteRange[${range.join(" ").padEnd(old.length)}]`,
    )
      .replace("ETSI.CAdES.detached", (old) => kind.padEnd(old.length)),
  );
  const parts = range.flatMap((start, i) => i % 2 ? [] : pdf.subarray(start, start + range[i + 1]));
  dir.write("data", await (content ?? ((data) => data))(Buffer.concat(parts)));
  await dir.openssl(`cms -sign -binary -in data -outform DER -out value ${words}`);
  pdf.fill(48, gap + 1, gapEnd - 1).set(
    encodeLatin1(Buffer.from(dir.bytes("value")).toString("hex")),
    gap + 1,
  );
  return pdf;
}

Deno.test("a signature tells its signer, and is trusted only by a certificate", async () => {
  assert.deepEqual(await verifyPdf(plain), []);
  const [signature] = await verifyPdf(signed);
  assert.ok(signature.signer.equals(tea.certificate));
  assert.deepEqual([signature.reason, signature.problem], ["Approved", undefined]);
  assert.deepEqual(await getVerdicts(signed), ["intact whole trusted"]);
  using namesake = await createIdentity({ name: "Tea Ltd" });
  for (const options of [{}, { trust: [] }, { trust: [namesake.certificate] }]) {
    assert.deepEqual(await getVerdicts(signed, options), ["intact whole"]);
  }
  await assert.rejects(verifyPdf(signed, { trust: [tea.certificate.toPem()] }), /list of certif/);
});

Deno.test("no changed byte outside the value passes, and none within it changes the signer", async () => {
  const changes = [
    ...await fc.sample(fc.tuple(fc.nat(signed.length - 1), fc.integer({ min: 1, max: 255 })), 400),
  ];
  // The value's first part is where its structure is.
  for (let offset = gap; offset < gap + 1800; offset += 3) changes.push([offset, 1]);
  for (const [offset, mask] of changes) {
    const results = await verifyPdf(signed.with(offset, signed[offset] ^ mask), {
      trust: [tea.certificate],
    })
      .catch((error) => (assert.ok(error instanceof PdfReadError, error.stack), []));
    for (const { intact, signer, problem } of results) {
      if (!intact) assert.ok(problem);
      else {
        assert.ok(
          offset > gap && offset < gapEnd && signer.equals(tea.certificate),
          `byte ${offset}`,
        );
      }
    }
  }
  assert.deepEqual(await getVerdicts(replaceInPdf(signed, " 10)", " 90)")), ["whole"]);
});

Deno.test("whatever is appended, the signature no longer covers the file", async () => {
  await fc.assert(fc.asyncProperty(fc.uint8Array({ minLength: 1, maxLength: 40 }), async (tail) => {
    assert.deepEqual(await getVerdicts(Buffer.concat([signed, tail])), ["intact trusted"]);
  }));
  const file = await openPdf(signed);
  file.pages[0].draw((page) => page.text("000", { x: 100, y: 75 }));
  assert.deepEqual(await getVerdicts(await file.save({ invalidateSignatures: true })), [
    "intact trusted",
  ]);
});

Deno.test("an update cannot change a signature's reason", async () => {
  const text = decodeLatin1(signed);
  const [object, id] = /(\d+) 0 obj\n<<\/ByteRange.*?endobj\n/s.exec(text);
  const trailer = text.slice(text.lastIndexOf("trailer"), text.lastIndexOf("startxref"))
    .replace(/Prev \d+/, `Prev ${/(\d+)\n%%EOF\n$/.exec(text)[1]}`);
  const head = text + object.replace("Approved", "Rejected");
  const table = `xref\n${id} 1\n${String(text.length).padStart(10, "0")} 00000 n \n`;
  const updated = encodeLatin1(`${head}${table}${trailer}startxref\n${head.length}\n%%EOF\n`);
  const [{ reason, intact, coversWholeFile }] = await verifyPdf(updated);
  assert.deepEqual([reason, intact, coversWholeFile], ["Approved", true, false]);
});

testWith(readers, "a rewritten file is not intact", async () => {
  for (const args of [[], ["--linearize"], ["--object-streams=generate"]]) {
    const [{ intact, coversWholeFile, signer, problem }] = await verifyPdf(
      await rewriteWithQpdf(signed, ...args),
    );
    assert.deepEqual([intact, coversWholeFile, signer.commonName], [false, false, "Tea Ltd"]);
    assert.match(problem, /after a rewrite/);
  }
  assert.deepEqual(await verifyPdf(await (await mergePdfs([await openPdf(signed)])).save()), []);
});

testWith([OPENSSL], "a valid signature over too small a range is not intact", async () => {
  using dir = createKeyDirectory();
  await dir.issue("s", "P-256");
  const words = "-signer s.crt -inkey s.key";
  const rest = signed.length - gapEnd;
  assert.deepEqual(await getVerdicts(await replaceSignature(dir, words)), ["intact whole"]);
  for (
    const range of [
      [0, gap - 200, gapEnd, rest],
      [0, gap, gapEnd + 9, rest - 9],
      [9, gap - 9, gapEnd, rest],
      [0, 9, 20, gap - 20, gapEnd, rest],
      [0, gap, gapEnd, rest + 1],
      [0, gap, gapEnd, 0],
      [0, gap, gapEnd, 5],
      [0, gap],
    ]
  ) {
    assert.deepEqual(
      await getVerdicts(await replaceSignature(dir, words, { range })),
      [""],
      `${range}`,
    );
  }
});

testWith([OPENSSL], "OpenSSL's signatures of every form are read", async () => {
  using dir = createKeyDirectory();
  await Promise.all([
    dir.issue("rsa", "rsa:2048"),
    dir.issue("ec", "P-521"),
    dir.issue("odd", "secp160r1"),
    dir.issue("weak", "rsa:1024"),
    dir.issue("bp256", "brainpoolP256r1"),
    dir.issue("bp512", "brainpoolP512r1"),
  ]);
  const trust = ["rsa", "ec", "weak", "bp256", "bp512"].map((name) =>
    Certificate.fromPem(dir.text(`${name}.crt`))
  );
  const by = (name) => `-signer ${name}.crt -inkey ${name}.key`;
  for (
    const words of [
      `${by("rsa")} -md sha512`,
      `${by("rsa")} -noattr`,
      `${by("rsa")} -keyid`,
      `${by("rsa")} -nocerts`,
      `${by("rsa")} -keyopt rsa_padding_mode:pss`,
      `${by("ec")} -cades -md sha384`,
      `${by("ec")} -md sha224`,
      `${by("rsa")} -md sha224`,
      `${by("rsa")} -md sha224 -noattr`,
      `${by("bp256")} -noattr`,
      `${by("bp512")} -md sha512`,
    ]
  ) {
    const pdf = await replaceSignature(dir, words);
    assert.deepEqual(await getVerdicts(pdf, { trust }), ["intact whole trusted"], words);
    assert.deepEqual(
      await getVerdicts(replaceInPdf(pdf, " 10)", " 90)"), { trust }),
      ["whole"],
      words,
    );
  }
  const content = async (data) => new Uint8Array(await crypto.subtle.digest("SHA-1", data));
  const held = await replaceSignature(dir, `${by("rsa")} -stream`, {
    kind: "adbe.pkcs7.sha1",
    content,
  });
  assert.deepEqual(await getVerdicts(replaceInPdf(held, " 10)", " 90)")), ["whole"]);
  for (
    const [pdf, intact, problem] of [
      [held, true, /SHA-1/],
      [await replaceSignature(dir, by("weak")), true, /weak key: RSA-1024/],
      [await replaceSignature(dir, `${by("rsa")} -md sha3-256`), false, /unsupported hash/],
      [
        await replaceSignature(
          dir,
          `${by("rsa")} -keyopt rsa_padding_mode:pss -keyopt rsa_mgf1_md:sha512`,
        ),
        false,
        /unsupported algorithm/,
      ],
      [await replaceSignature(dir, `${by("rsa")} -md sha1`), true, /SHA-1/],
      [await replaceSignature(dir, `${by("rsa")} -md md5`), false, /unsupported hash/],
      [
        await replaceSignature(dir, `${by("rsa")} -nodetach`, { content }),
        false,
        /does not match its SubFilter/,
      ],
      [await replaceSignature(dir, by("odd")), false, /key is unsupported/],
      [
        await replaceSignature(dir, `${by("odd")} -nocerts`),
        false,
        /lacks its signer's certificate/,
      ],
      [
        await replaceSignature(dir, by("rsa"), { kind: "adbe.x509.rsa_sha1" }),
        false,
        /unsupported kind/,
      ],
    ]
  ) {
    const [signature] = await verifyPdf(pdf, { trust });
    assert.deepEqual([signature.intact, signature.trusted], [intact, false]);
    assert.match(signature.problem, problem);
    assert.equal(
      signature.problemCode === "unsupported",
      signature.problem.includes("unsupported"),
    );
  }
});

testWith([...signers, OPENSSL, pyHanko.missing], "poppler's and pyHanko's are read", async () => {
  using dir = createKeyDirectory({ "in.pdf": await signWithPoppler(plain) });
  await dir.issue("s", "rsa:2048", undefined, "-addext", "keyUsage=nonRepudiation");
  const words = "sign addsig --no-strict-syntax --field Second --use-pades --reason Seen pemder " +
    "--key s.key --cert s.crt --no-pass in.pdf out.pdf";
  await runForOutput(pyHanko.path, words.split(" "), { cwd: dir.path });
  const trust = [Certificate.fromPem(dir.text("s.crt"))];
  const pdf = dir.bytes("out.pdf");
  assert.deepEqual(await getVerdicts(pdf, { trust }), ["intact", "intact whole trusted"]);
  for (const { date } of await verifyPdf(pdf)) assert.ok(Math.abs(date - Date.now()) < 3600e3);
});

testWith([OPENSSL, pyHanko.missing], "pyHanko's Ed25519 signature is checked", async () => {
  using dir = createKeyDirectory({ "in.pdf": plain });
  await dir.openssl(
    "req -x509 -nodes -newkey ed25519 -keyout s.key -out s.crt -subj /CN=s -addext keyUsage=nonRepudiation",
  );
  const args = "sign addsig --field First pemder --key s.key --cert s.crt --no-pass in.pdf out.pdf";
  await runForOutput(pyHanko.path, args.split(" "), { cwd: dir.path });
  const options = { trust: [Certificate.fromPem(dir.text("s.crt"))] };
  assert.ok((await verifyPdf(dir.bytes("out.pdf"), options))[0].valid);
  assert.equal(
    (await verifyPdf(replaceInPdf(dir.bytes("out.pdf"), " 10)", " 90)"), options))[0].problemCode,
    "altered",
  );
});

testWith([corpus], "real signatures are intact, and one forbids changes", async () => {
  for (
    const [name, signer, forbids] of [
      ["plumber-federal-register-2020-17221", "Superintendent of Documents", true],
      ["miner-kampo", "Vice President", false],
    ]
  ) {
    assert.deepEqual(await getVerdicts(readSample(name)), ["intact whole"]);
    const [signature] = await verifyPdf(readSample(name));
    assert.deepEqual([signature.signer.commonName, signature.forbidsChanges], [signer, forbids]);
  }
});

testWith([OPENSSL], "trust needs a chain of authorities, with their usages and dates", async () => {
  using dir = createKeyDirectory();
  const extensions = (...list) => list.flatMap((one) => ["-addext", one]);
  await dir.issue("root", "P-256", undefined, "-days", "900");
  const root = Certificate.fromPem(dir.text("root.crt"));
  const addDays = (days) => new Date(Date.now() + days * 86400e3);
  async function getProblem(middle, pageNode, options = {}, top = []) {
    await dir.issue("top", "P-256", "root", "-days", "900", ...top);
    await dir.issue("middle", "P-256", "top", "-days", "60", ...middle);
    await dir.issue(
      "leaf",
      "P-256",
      "middle",
      ...extensions("basicConstraints=CA:false"),
      ...pageNode,
    );
    const files = ["leaf.key", "leaf.crt", "middle.crt", "top.crt", "root.crt"];
    using identity = await loadIdentity(files.map(dir.bytes));
    const pdf = await signPdf(plain, identity);
    const [{ intact, trusted, problem }] = await verifyPdf(pdf, { trust: [root], ...options });
    assert.deepEqual([intact, trusted], [true, problem === undefined]);
    return problem ?? "none";
  }
  const cases = [
    [/^none$/, [], []],
    [
      /^none$/,
      extensions("basicConstraints=CA:true,pathlen:0"),
      extensions("keyUsage=nonRepudiation"),
    ],
    [/^none$/, [], extensions("extendedKeyUsage=critical,clientAuth,emailProtection")],
    [/no chain/, [], [], { trust: [tea.certificate] }],
    [/middle is no certificate authority/, extensions("basicConstraints=CA:false"), []],
    [/middle .* not allow issuing/, extensions("keyUsage=digitalSignature"), []],
    [/top allows fewer/, [], [], {}, extensions("basicConstraints=CA:true,pathlen:0")],
    [/leaf .* not allow signing/, [], extensions("keyUsage=keyAgreement")],
    [/leaf is for a server/, [], extensions("extendedKeyUsage=serverAuth,clientAuth")],
    [/leaf has the unknown critical/, [], extensions("1.2.3.4=critical,ASN1:NULL")],
    [/leaf is signed with SHA-1/, [], ["-sha1"]],
    [/leaf expired/, [], ["-days", "5"], { at: addDays(6) }],
    [/middle expired/, [], ["-days", "90"], { at: addDays(70) }],
    [/leaf is valid only from/, [], [], { at: addDays(-1) }],
  ];
  for (const [problem, ...rest] of cases) assert.match(await getProblem(...rest), problem);
  // An authority of the same name, with another key.
  await dir.issue("root", "P-256");
  assert.match(await getProblem([], []), /no chain/);
});
