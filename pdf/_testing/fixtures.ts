// PDF fixtures from raw syntax, for structures that Plinth's writer never produces.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createTempDirectory, getCorpusPath } from "../../_testing/files.ts";
import { runForOutput } from "../../_testing/process.ts";
import { requireProgram } from "../../_testing/requirements.ts";
import { createIdentity } from "../../crypto/mod.ts";
import { openPdf, PdfReadError } from "../mod.ts";
import { decodeLatin1, runReader } from "./readers.ts";

export const encodeLatin1 = (text: string) => new Uint8Array(Buffer.from(text, "latin1"));
export const replaceInPdf = (pdf, from, to) => {
  const text = decodeLatin1(pdf).replace(from, to);
  assert.notEqual(text, decodeLatin1(pdf), `${from} is not in the file`);
  return encodeLatin1(text);
};

export function formatStream(data: string, entries = "") {
  return `<<${entries}/Length ${data.length}>>\nstream\n${data}\nendstream`;
}

/** Objects by name, of which the first is the catalog. `@name` refers to one. */
export function createPdf(objects: Record<string, string>) {
  const names = Object.keys(objects);
  let text = "%PDF-1.7\n";
  let table = `xref\n0 ${names.length + 1}\n0000000000 65535 f \n`;
  for (const [i, body] of Object.values(objects).entries()) {
    table += `${String(text.length).padStart(10, "0")} 00000 n \n`;
    const [head, ...data] = body.split("\nstream\n");
    const linked = head.replace(/@(\w+)/g, (_, name) => {
      assert.ok(names.includes(name), name);
      return ` ${names.indexOf(name) + 1} 0 R `;
    });
    text += `${i + 1} 0 obj\n${[linked, ...data].join("\nstream\n")}\nendobj\n`;
  }
  const trailer = `trailer\n<</Size ${names.length + 1}/Root 1 0 R>>`;
  return encodeLatin1(`${text}${table}${trailer}\nstartxref\n${text.length}\n%%EOF\n`);
}

export const HELVETICA = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>";
export const formatShowText = (text, x = 20, y = 150) =>
  `BT /F 10 Tf ${x} ${y} Td (${text}) Tj ET\n`;

/** One page of 300 by 200 points, on which `/F` is `font`. */
export function createPagePdf(content, more = {}) {
  const { font = HELVETICA, page = "", catalog = "", resources = "", filter = "", ...rest } = more;
  return createPdf({
    root: `<</Type/Catalog/Pages @tree ${catalog}>>`,
    tree: "<</Type/Pages/Kids[@page]/Count 1/MediaBox[0 0 300 200]>>",
    page:
      `<</Type/Page/Parent @tree/Contents @content/Resources<</Font<</F @font>>${resources}>>${page}>>`,
    content: formatStream(content, filter),
    font,
    ...rest,
  });
}

export const readPdfText = async (pdf, options?) => (await openPdf(pdf, options)).text();

export function assertReadError(work, reason, message = /./) {
  return assert.rejects(work, (error) => {
    assert.ok(error instanceof PdfReadError, error.stack);
    assert.equal(error.reason, reason, error.message);
    assert.match(error.message, message);
    return true;
  });
}

/** The file as qpdf writes it with these arguments. */
export async function rewriteWithQpdf(pdf, ...args) {
  return (await runReader(pdf, "qpdf", "--allow-weak-crypto", ...args, "@", "-")).bytes;
}

export const readSample = (name) => Deno.readFileSync(getCorpusPath("pdf", `${name}.pdf`));

export function readSamples() {
  return JSON.parse(Deno.readTextFileSync(getCorpusPath("pdf", "index.json")))
    .map((entry) => ({ ...entry, bytes: readSample(entry.file.slice(0, -".pdf".length)) }));
}

export const signers = [
  requireProgram("pdfsig", "poppler-utils"),
  requireProgram("pk12util", "libnss3-tools"),
];

/** The file with a signature by poppler. */
export async function signWithPoppler(pdf) {
  using identity = await createIdentity({ name: "Tea Ltd", algorithm: "RSA-2048" });
  const keystore = await identity.toPkcs12({ passphrase: "tea", alias: "tea" });
  using dir = createTempDirectory({ "in.pdf": pdf, "key.p12": keystore });
  const within = (name, words) => runForOutput(name, words.split(" "), { cwd: dir.join(".") });
  await within("certutil", "-N -d sql:. --empty-password");
  await within("pk12util", "-i key.p12 -d sql:. -W tea");
  await within("pdfsig", "-nssdir . -add-signature -nick tea in.pdf out.pdf");
  return Deno.readFileSync(dir.join("out.pdf"));
}
