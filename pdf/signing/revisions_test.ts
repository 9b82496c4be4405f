import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createKeyDirectory, OPENSSL } from "../../_testing/identities.ts";
import { runForOutput } from "../../_testing/process.ts";
import { fc } from "../../_testing/property.ts";
import { testWith } from "../../_testing/requirements.ts";
import { createIdentity } from "../../crypto/mod.ts";
import {
  createPagePdf,
  encodeLatin1,
  formatShowText,
  formatStream,
  replaceInPdf,
  rewriteWithQpdf,
  signers,
  signWithPoppler,
} from "../_testing/fixtures.ts";
import { pyHanko } from "../_testing/validators.ts";
import { decodeLatin1, readers } from "../_testing/readers.ts";
import {
  appendUpdate,
  createLease,
  parseValue,
  runPyHanko,
  startTimestampServer,
} from "../_testing/signing.ts";
import { openPdf, PdfEditError, PdfReadError, signPdf, verifyPdf } from "../mod.ts";

const landlord = await createIdentity({ name: "Landlord" });
const tenant = await createIdentity({ name: "Tenant" });
const trust = [landlord.certificate, tenant.certificate];
const FORM_XOBJECT = "/Subtype/Form/BBox[0 0 300 200]";
const box = { page: 1, x: 20, y: 5, width: 160, height: 30 };

const signLease = (options, entries) =>
  signPdf(createLease(entries), landlord, { field: "Landlord", ...options });
const getLaterChanges = async (pdf, options) => (await verifyPdf(pdf, options))[0].laterChanges;

const editWith = (edit) => async (pdf, options) => {
  const file = await openPdf(pdf);
  edit(file);
  return await file.save(options);
};
const signWith = (fixed) => (pdf, options) => signPdf(pdf, tenant, { ...fixed, ...options });
const updateWith = (edit) => (pdf) => appendUpdate(pdf, edit);
const stamp = editWith((file) =>
  file.pages[0].draw((page) => page.text("Pay 900", { x: 20, y: 20 }))
);
const addPaintedAppearance = (widget, addStream) =>
  widget.set("AP", new Map([["N", addStream("0 0 300 200 re f", FORM_XOBJECT)]]));

const LEVELS = {
  "approval": () => signLease(),
  "no-changes": () => signLease({ certify: "no-changes" }),
  "form-filling": () => signLease({ certify: "form-filling" }),
  "annotations": () => signLease({ certify: "annotations" }),
  "lock rent": () => signLease({}, "/Lock<</Action/Include/Fields[(rent)]>>"),
  "lock all but Tenant": () => signLease({}, "/Lock<</Action/Exclude/Fields[(Tenant)]>>"),
  "lock all": () => signLease({}, "/Lock<</Action/All>>"),
  "lock with P 1": () => signLease({}, "/Lock<</Action/Include/Fields[]/P 1>>"),
};

/** By each change: how to make it, and for each of `LEVELS` whether it is permitted. */
const PUBLIC_EDITS = {
  "fill rent": ["+-++----", editWith((file) => file.fill({ rent: "900" }))],
  "fill remark": ["+-+++---", editWith((file) => file.fill({ remark: "Seen" }))],
  "fill a separate widget": ["+-+++---", editWith((file) => file.fill({ deposit: "20" }))],
  "sign a field": ["+-++++--", signWith({ field: "Tenant" })],
  "sign invisibly": ["+-+++---", signWith({})],
  "sign in a new box": ["+---+---", signWith({ box })],
  "stamp": ["--------", stamp],
  "rotate": ["--------", editWith((file) => file.pages[0].rotate(90))],
  "flatten": ["--------", editWith((file) => file.flatten())],
};
const RAW_EDITS = {
  "line feed": ["++++++++", (pdf) => Buffer.concat([pdf, encodeLatin1("\n")])],
  "trailing text": ["--------", (pdf) => Buffer.concat([pdf, encodeLatin1("Pay 900\n")])],
  "title": [
    "++++++++",
    updateWith(({ store }) => store.trailer.set("Info", store.add(parseValue("<</Title(New)>>")))),
  ],
  "annotation": [
    "---+----",
    updateWith(({ addAnnotation }) => addAnnotation("/Subtype/FreeText/Contents(Pay 900)/DA()")),
  ],
  "selected indices": ["+-+++---", updateWith(({ getField }) => getField("remark").set("I", [0]))],
  "new text field": ["--------", updateWith(({ addField }) => addField("/FT/Tx/T(new)/V(900)"))],
  "moved field": [
    "--------",
    updateWith(({ getField }) => getField("rent").set("Rect", [0, 0, 300, 200])),
  ],
  "removed field": [
    "--------",
    updateWith(({ store, form }) => store.array(form.get("Fields")).shift()),
  ],
  "script": [
    "--------",
    updateWith(({ store }) =>
      store.catalog.set("OpenAction", parseValue("<</S/JavaScript/JS(1)>>"))
    ),
  ],
  "other font": [
    "--------",
    updateWith(({ store, page }) =>
      store.dict(store.getPath(page, "Resources", "Font", "F")).set("BaseFont", "Symbol")
    ),
  ],
  "rotate and revert": [
    "--------",
    async (pdf) =>
      appendUpdate(
        await appendUpdate(pdf, ({ page }) => page.set("Rotate", 90)),
        ({ page }) => page.delete("Rotate"),
      ),
  ],
  "empty signature field": ["+---+---", updateWith(({ addField }) => addField("/FT/Sig/T(new)"))],
  "painted signature field": [
    "--------",
    updateWith(({ addField, addStream }) =>
      addPaintedAppearance(addField("/FT/Sig/T(new)"), addStream)
    ),
  ],
};
const PYHANKO_EDITS = { "validation data": ["++++++++"], "document time stamp": ["++++++++"] };
/** docs/pdf-standards.md gives the clause for each. */
const DIFFERENCES = [
  ...["approval", "form-filling", "annotations", "lock rent"]
    .flatMap((level) => [`${level}: fill a separate widget`, `${level}: selected indices`]),
  ...Object.keys(LEVELS).map((level) => `${level}: trailing text`),
  "annotations: annotation",
  "approval: painted signature field",
  "lock rent: painted signature field",
];

const PYHANKO_SCRIPT = `
import glob, json, logging, shutil
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import PdfTimeStamper, timestamps
from pyhanko.sign.general import load_cert_from_pemder
from pyhanko.sign.validation import DocumentSecurityStore, validate_pdf_signature
from pyhanko_certvalidator import ValidationContext
logging.disable(logging.CRITICAL)
stamper = PdfTimeStamper(timestamps.HTTPTimeStamper(open("url").read()))
root = load_cert_from_pemder("landlord.pem")
for path in glob.glob("*.signed"):
    level = path[:-len(".signed")]
    with open(shutil.copy(path, level + ": validation data.pdf"), "r+b") as file:
        contents = PdfFileReader(file).embedded_signatures[0].pkcs7_content
        DocumentSecurityStore.add_dss(file, contents.hex().encode(), certs=[root])
    with open(level + ": validation data.pdf", "rb") as file, open(level + ": document time stamp.pdf", "wb") as out:
        stamper.timestamp_pdf(IncrementalPdfFileWriter(file), "sha256", output=out)
verdicts = {}
for path in glob.glob("*.pdf"):
    with open(path, "rb") as file:
        signature = PdfFileReader(file).embedded_signatures[0]
        verdicts[path[:-4]] = bool(validate_pdf_signature(signature, ValidationContext([root])).bottom_line)
print(json.dumps(verdicts))`;

testWith(
  [OPENSSL, pyHanko.missing],
  "verifyPdf(), the edits and pyHanko agree on each permission level and change",
  async () => {
    await using server = await startTimestampServer();
    const { directory } = server;
    directory.write("url", server.url);
    directory.write("landlord.pem", landlord.certificate.toPem());
    for (const [index, [level, sign]] of Object.entries(LEVELS).entries()) {
      const signed = await sign();
      directory.write(`${level}.signed`, signed);
      for (const [change, [expected, edit]] of Object.entries({ ...PUBLIC_EDITS, ...RAW_EDITS })) {
        directory.write(
          `${level}: ${change}.pdf`,
          await edit(signed, { invalidateSignatures: true }),
        );
        if (!(change in PUBLIC_EDITS)) continue;
        const outcome = await edit(signed).then(
          () => "+",
          (error) => error instanceof PdfEditError ? "-" : error,
        );
        assert.equal(outcome, expected[index], `${level}: ${change}`);
      }
    }
    const pyHankoVerdicts = await runPyHanko(PYHANKO_SCRIPT, directory.path);
    const differences = [];
    for (const [change, [expected]] of Object.entries({
      ...PUBLIC_EDITS,
      ...RAW_EDITS,
      ...PYHANKO_EDITS,
    })) {
      for (const [index, level] of Object.keys(LEVELS).entries()) {
        const name = `${level}: ${change}`;
        const [signature] = await verifyPdf(directory.bytes(`${name}.pdf`), { trust });
        const permitted = change === "line feed" ? "none" : "permitted";
        assert.deepEqual(
          [signature.trusted, signature.laterChanges, signature.valid],
          expected[index] === "+" ? [true, permitted, true] : [true, "forbidden", false],
          `${name}: ${signature.problem}`,
        );
        if (signature.valid !== pyHankoVerdicts[name]) differences.push(name);
      }
    }
    assert.deepEqual(differences.sort(), DIFFERENCES.toSorted());
  },
);

testWith(
  [...signers, pyHanko.missing],
  "other programs' certifications and countersignatures get the same verdicts",
  async () => {
    using directory = createKeyDirectory({
      "lease.pdf": createLease(),
      "ours.pdf": await signLease(),
      "key.pem": await tenant.toPem(),
    });
    directory.write("certificate.pem", tenant.certificate.toPem());
    const signWithPyHanko = async (flags, input) => {
      const args =
        `sign addsig ${flags} pemder --key key.pem --cert certificate.pem --no-pass ${input} out.pdf`;
      await runForOutput(pyHanko.path, args.split(" "), { cwd: directory.path });
      return directory.bytes("out.pdf");
    };
    for (const flags of ["--field Tenant", "--field 1/10,10,150,50/New --use-pades"]) {
      assert.equal(
        await getLaterChanges(await signWithPyHanko(flags, "ours.pdf")),
        "permitted",
        flags,
      );
    }
    assert.equal(
      await getLaterChanges(await signWithPoppler(directory.bytes("ours.pdf"))),
      "permitted",
    );
    const certified = await signWithPyHanko("--field Landlord --certify", "lease.pdf");
    assert.equal(
      await getLaterChanges(await signPdf(certified, tenant, { field: "Tenant" })),
      "permitted",
    );
    await assert.rejects(
      signPdf(certified, tenant, { box }),
      /forbids a new visible signature field/,
    );
  },
);

Deno.test("a second signature does not hide a forbidden change before it", async () => {
  const options = { invalidateSignatures: true };
  const pdf = await signPdf(await stamp(await LEVELS["no-changes"](), options), tenant, options);
  const [first, second] = await verifyPdf(pdf, { trust });
  assert.deepEqual(
    [first.valid, first.problemCode, second.valid],
    [false, "forbidden-change", true],
  );
  assert.match(first.problem, /a change to page 1/);
});

Deno.test("a rejected save names the signature, the change and the option", async () => {
  await assert.rejects(stamp(await signLease()), {
    code: "ERR_INVALIDATES_SIGNATURE",
    option: "invalidateSignatures",
    message: /"Landlord" forbids a change to page 1/,
  });
});

Deno.test("content cannot be added under the name of an earlier signature", async () => {
  const signed = await signLease();
  const edits = {
    "its own appearance": ({ getField, addStream }) =>
      addPaintedAppearance(getField("Landlord"), addStream),
    "an unsigned field's appearance": ({ getField, addStream }) =>
      addPaintedAppearance(getField("Tenant"), addStream),
    "a field that shares its value": ({ addField, getField, addStream }) =>
      addPaintedAppearance(addField("/FT/Sig/T(new)"), addStream).set(
        "V",
        getField("Landlord").get("V"),
      ),
    "an existing field that shares its value": ({ getField }) =>
      getField("Tenant").set("V", getField("Landlord").get("V")),
    "a widget that names it as parent": ({ store, form, addAnnotation, addStream }) =>
      addPaintedAppearance(store.dict(addAnnotation("/Subtype/Widget")), addStream)
        .set("Parent", store.array(form.get("Fields"))[2]),
    "a child that hides a field's value": ({ store, form, getField }) => {
      const child = parseValue("<</FT/Sig/T(child)>>").set(
        "Parent",
        store.array(form.get("Fields"))[0],
      );
      getField("rent").set("Kids", [store.add(child)]);
    },
    "a field of the same name": ({ addField }) => addField("/FT/Sig/T(Landlord)"),
    "a new lock on its field": ({ getField }) => getField("Landlord").set("Lock", new Map()),
  };
  for (const [name, edit] of Object.entries(edits)) {
    assert.equal(await getLaterChanges(await appendUpdate(signed, edit)), "forbidden", name);
  }
});

Deno.test("an object with a second role on the page cannot change in its first", async () => {
  const prepare = (more) =>
    signPdf(
      createPagePdf("/X Do", {
        catalog: "/Metadata @shared",
        shared: formatStream(formatShowText("Pay 10"), FORM_XOBJECT),
        ...more,
      }),
      landlord,
    );
  const replaceMetadata = ({ store, addStream }) => {
    const replacement = store.resolve(
      addStream(formatShowText("Pay 900"), `${FORM_XOBJECT}/Type/XObject`),
    );
    store.set(store.catalog.get("Metadata"), replacement);
  };
  assert.equal(
    await getLaterChanges(await appendUpdate(await prepare({}), replaceMetadata)),
    "permitted",
  );
  const shared = await prepare({ resources: "/XObject<</X @shared>>" });
  assert.equal(await getLaterChanges(await appendUpdate(shared, replaceMetadata)), "forbidden");
});

Deno.test("an update cannot define, free or renumber an object that a page refers to", async () => {
  const signed = await signPdf(
    createPagePdf("/X Do", { resources: "/XObject<</X 90 0 R>>" }),
    landlord,
  );
  const text = decodeLatin1(signed);
  const appendSection = (object, entries) => {
    const trailer = `trailer\n<</Size 91/Root 1 0 R/Prev ${/(\d+)\n%%EOF\n$/.exec(text)[1]}>>`;
    const section = `xref\n${
      entries.replace("@", String(text.length).padStart(10, "0"))
    } \n${trailer}`;
    return encodeLatin1(
      `${text}${object}${section}\nstartxref\n${text.length + object.length}\n%%EOF\n`,
    );
  };
  const form = `0 obj\n${formatStream(formatShowText("Pay 900"), FORM_XOBJECT)}\nendobj\n`;
  const content = (generation) => `4 ${generation} obj\n${formatStream("/X Do")}\nendobj\n`;
  for (
    const [expected, object, entries] of [
      ["permitted", `89 ${form}`, "89 1\n@ 00000 n"],
      ["permitted", content(0), "4 1\n@ 00000 n"],
      ["forbidden", `90 ${form}`, "90 1\n@ 00000 n"],
      ["forbidden", "", "4 1\n0000000000 00001 f"],
      ["forbidden", content(1), "4 1\n@ 00001 n"],
      ["forbidden", content(0), "4 1\n@ 00001 n"],
      ["forbidden", content(0), "4 1\n0000000003 00000 n"],
    ]
  ) assert.equal(await getLaterChanges(appendSection(object, entries)), expected, entries);
});

testWith(readers, "revisions are analyzed in encrypted files and in object streams", async () => {
  for (const cipher of [["256"], ["128", "--use-aes=y"], ["128", "--use-aes=n"]]) {
    const password = "user";
    const lease = await rewriteWithQpdf(
      createLease(),
      "--object-streams=generate",
      "--encrypt",
      password,
      "owner",
      ...cipher,
      "--",
    );
    const file = await openPdf(
      await signPdf(lease, landlord, { password, certify: "form-filling" }),
      { password },
    );
    file.fill({ rent: "10" });
    const countersigned = await signPdf(await file.save(), tenant, { password, field: "Tenant" });
    assert.deepEqual(
      (await verifyPdf(countersigned, { password, trust })).map(({ valid }) => valid),
      [true, true],
    );
    file.pages[0].rotate(90);
    await assert.rejects(file.save(), PdfEditError);
    assert.equal(
      await getLaterChanges(await file.save({ invalidateSignatures: true }), { password }),
      "forbidden",
    );
  }
});

Deno.test("a file whose cross-references were damaged before signing can be countersigned", async () => {
  const lease = replaceInPdf(
    createLease(),
    /\d{10} 00000 n \n(?=trailer)/,
    "0000000003 00000 n \n",
  );
  const pdf = await signPdf(await signPdf(lease, landlord), tenant, { field: "Tenant" });
  assert.deepEqual((await verifyPdf(pdf, { trust })).map(({ valid }) => valid), [true, true]);
});

Deno.test("fuzzing: a valid signature implies an unchanged page, whatever the later revisions hold", async () => {
  const signed = await LEVELS["form-filling"]();
  const options = { invalidateSignatures: true };
  const filled = await PUBLIC_EDITS["fill rent"][1](signed);
  const seeds = [
    filled,
    await signPdf(filled, tenant, { field: "Tenant" }),
    await stamp(filled, options),
  ]
    .map((pdf) => decodeLatin1(pdf.subarray(signed.length)));
  const tokens = [
    "0",
    "3",
    "4",
    "9",
    " ",
    "[",
    "]",
    "<<",
    ">>",
    "(",
    "/",
    "null",
    " 3 0 R ",
    " 4 0 R ",
    "f",
    "/Kids",
    "/Parent",
  ];
  const mutation = fc.tuple(fc.noBias(fc.nat(1e6)), fc.constantFrom(...tokens), fc.boolean());
  const describePage = async (pdf) => {
    let description;
    await appendUpdate(pdf, ({ store, page }) => {
      const contents = store.toArray(page.get("Contents")).map((item) =>
        decodeLatin1(store.stream(item).data)
      );
      description = [contents, store.inlineReferences(page.get("Resources")), page.get("Rotate")];
    });
    return description;
  };
  const expectedPage = await describePage(signed);
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(
      fc.nat(2),
      fc.array(mutation, { minLength: 1, maxLength: 3 }),
      async (seedIndex, mutations) => {
        let tail = seeds[seedIndex];
        for (const [position, token, keepsOffsets] of mutations) {
          // Most of a signature's bytes are the padding of its value.
          const padding = /0{500,}/.exec(tail) ?? { index: 0, 0: "" };
          let offset = position % (tail.length - padding[0].length);
          if (offset > padding.index) offset += padding[0].length;
          tail = tail.slice(0, offset) + token +
            tail.slice(offset + (keepsOffsets ? token.length : 0));
        }
        const pdf = Buffer.concat([signed, encodeLatin1(tail)]);
        const signatures = await verifyPdf(pdf, { trust }).catch((error) => {
          if (error instanceof PdfReadError) return [];
          throw error;
        });
        const isValid = signatures.some(({ field, valid }) => field === "Landlord" && valid);
        outcomes.add(isValid);
        if (isValid) assert.deepEqual(await describePage(pdf), expectedPage);
      },
    ),
    { numRuns: Number(Deno.env.get("PLINTH_FUZZ_RUNS") ?? 400) },
  );
  assert.equal(outcomes.size, 2);
});
