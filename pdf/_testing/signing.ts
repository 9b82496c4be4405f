// Fixtures for the tests of signatures: a form, raw incremental updates, and a time stamp authority.
import { createKeyDirectory } from "../../_testing/identities.ts";
import { runForOutput } from "../../_testing/process.ts";
import { Certificate } from "../../crypto/mod.ts";
import { createDocumentState, loadStore } from "../edit/_opened_file.ts";
import { listFields } from "../read/_fields.ts";
import { Lexer } from "../syntax/objects/_lexer.ts";
import { Stream } from "../syntax/objects/_objects.ts";
import { appendRevision } from "../syntax/writer/_serializer.ts";
import { createPagePdf, encodeLatin1, formatShowText } from "./fixtures.ts";
import { pyHanko } from "./validators.ts";

const createWidget = (row, entries) =>
  `<</Type/Annot/Subtype/Widget/F 4/P @page/Rect[20 ${100 - 20 * row} 200 ${
    118 - 20 * row
  }]${entries}>>`;

/** Three text fields and two signature fields. `landlordEntries` are added to the first of those. */
export function createLease(landlordEntries = "") {
  return createPagePdf(formatShowText("Pay 10"), {
    catalog: "/AcroForm @form",
    page: "/Annots[@rent @remark @landlord @tenant @depositWidget]",
    form: "<</Fields[@rent @remark @landlord @tenant @deposit]/DA(/Helv 0 Tf 0 g)>>",
    deposit: "<</FT/Tx/T(deposit)/Kids[@depositWidget]>>",
    depositWidget: createWidget(-1, "/Parent @deposit"),
    rent: createWidget(0, "/FT/Tx/T(rent)"),
    remark: createWidget(1, "/FT/Tx/T(remark)"),
    landlord: createWidget(2, `/FT/Sig/T(Landlord)${landlordEntries}`),
    tenant: createWidget(3, "/FT/Sig/T(Tenant)"),
  });
}

export const parseValue = (text) => new Lexer(encodeLatin1(text), 0, 100, true).read();

/** Appends the changes that `edit` makes to the objects of `pdf`, without any check. */
export async function appendUpdate(pdf, edit) {
  const store = await loadStore(pdf, {});
  const { pageNodes } = createDocumentState(store);
  const page = pageNodes[0].dict;
  const form = store.dict(store.catalog.get("AcroForm"));
  const addStream = (data, entries = "") =>
    store.add(new Stream(parseValue(`<<${entries}>>`), encodeLatin1(data)));
  const addAnnotation = (entries) => {
    const ref = store.add(parseValue(`<</Type/Annot/F 4/Rect[0 0 300 200]${entries}>>`));
    store.array(page.get("Annots")).push(ref);
    return ref;
  };
  const addField = (entries) => {
    const ref = addAnnotation(`/Subtype/Widget${entries}`);
    store.array(form.get("Fields")).push(ref);
    return store.dict(ref);
  };
  const getField = (name) =>
    listFields(store, pageNodes).find((field) => field.name === name).nodes[0];
  edit({ store, page, form, addStream, addAnnotation, addField, getField });
  return appendRevision(store);
}

/** Runs `source` in pyHanko's Python, in `directory`, and returns the JSON that it prints. */
export async function runPyHanko(source, directory) {
  const python = pyHanko.path.replace(/pyhanko$/, "python");
  return JSON.parse(await runForOutput(python, ["-c", source], { cwd: directory }));
}

/** Serves `openssl ts` on loopback. `server.intercept(reply, request)` may replace a response. */
export async function startTimestampServer(dayCount = 30) {
  const directory = createKeyDirectory({
    serial: "01\n",
    "tsa.cnf": "[tsa]\ndefault_tsa=main\n[main]\nserial=serial\nsigner_cert=tsa.crt\n" +
      "signer_key=tsa.key\nsigner_digest=sha256\ndefault_policy=1.2.3.4\ndigests=sha256,sha384,sha512\n" +
      "ess_cert_id_alg=sha256\naccuracy=secs:1\nordering=yes\n",
  });
  await directory.issue("root", "P-256", undefined, "-days", "3650");
  const extensions = ["extendedKeyUsage=critical,timeStamping", "basicConstraints=CA:false"];
  await directory.issue(
    "tsa",
    "rsa:2048",
    "root",
    "-days",
    `${dayCount}`,
    ...extensions.flatMap((item) => ["-addext", item]),
  );
  const http = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    directory.write("query", await request.bytes());
    await directory.openssl("ts -reply -config tsa.cnf -queryfile query -out reply");
    const headers = { "content-type": "application/timestamp-reply" };
    const reply = directory.bytes("reply");
    return server.intercept?.(reply, request) ?? new Response(reply, { headers });
  });
  const server = {
    directory,
    url: `http://127.0.0.1:${http.addr.port}/`,
    root: Certificate.fromPem(directory.text("root.crt")),
    intercept: undefined,
    async [Symbol.asyncDispose]() {
      await http.shutdown();
      directory[Symbol.dispose]();
    },
  };
  return server;
}
