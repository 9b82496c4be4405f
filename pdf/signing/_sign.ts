// Appends a signature with a placeholder for its value, and then signs all other bytes.
import { fromLatin1 } from "../../_internal/runtime/encoding.ts";
import { digest } from "../../_internal/runtime/hashes.ts";
import {
  type OptionNames,
  validateChoice,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import {
  attribute,
  octetString,
  requestTimestamp,
  sequence,
  signDetached,
  SIGNING_CERTIFICATE_V2,
} from "../../crypto/_pki.ts";
import type { Identity } from "../../crypto/mod.ts";
import { validateDate } from "../_arguments.ts";
import { OPEN_OPTIONS } from "../_input.ts";
import { createSignatureError } from "../edit/_guarantees.ts";
import { createDocumentState, loadStore } from "../edit/_opened_file.ts";
import type { DocumentState } from "../edit/_opened_page.ts";
import { PdfEditError } from "../edit/edit_error.ts";
import { type Field, getInherited } from "../read/_fields.ts";
import { PERMISSION_LEVELS } from "../read/revisions/_signature_fields.ts";
import type { SignatureBox, SignPdfOptions } from "../signatures.ts";
import { findText } from "../syntax/objects/_lexer.ts";
import { createDict, type Dict, type Ref, type Value } from "../syntax/objects/_objects.ts";
import { appendRevision } from "../syntax/writer/_serializer.ts";
import type { Store } from "../syntax/reader/_store.ts";
import { assertEncodable, encodeTextString } from "../syntax/objects/_text_strings.ts";
import { formatDate } from "../syntax/objects/values.ts";
import { drawBox, drawWidget, type Statement } from "./_appearance.ts";
import { assertSeedValues, findSignatureField } from "./_existing_field.ts";
import { addField, prepareForm } from "./_field.ts";

const ACTION = "sign PDF";
const SIGN_OPTIONS: OptionNames<SignPdfOptions> = {
  ...OPEN_OPTIONS,
  reason: true,
  location: true,
  date: true,
  box: true,
  field: true,
  certify: true,
  timestampUrl: true,
  invalidateSignatures: true,
  font: true,
};
const BOX_OPTIONS: OptionNames<SignatureBox> = {
  page: true,
  x: true,
  y: true,
  width: true,
  height: true,
};
/** Reserved for a token with its authority's chain. Public authorities return up to about 7 kB. */
const MAX_TIMESTAMP_BYTES = 16_384;
/** Has as many digits as the largest offset. */
const OFFSET_PLACEHOLDER = 9_999_999_999;
/** For the attributes, and the signature of a 16,384-bit key. */
const SIGNATURE_OVERHEAD_BYTES = 2560;

interface Gap {
  readonly gap: number;
  readonly gapEnd: number;
}

function validateIdentity(identity: Identity): void {
  if (typeof identity?.sign === "function" && identity.chain?.length > 0) return;
  // It may be a key, so it is not shown.
  throw new TypeError(
    "Cannot sign PDF: `identity` has no certificate; pass the awaited result of " +
      "loadIdentity or createIdentity",
  );
}

/** Files before version 2.0 declare that they use CAdES. */
function declareExtension(store: Store): void {
  if (store.version >= "2.0") return;
  if (!store.dict(store.catalog.get("Extensions"))) store.catalog.set("Extensions", new Map());
  const extensions = store.dict(store.catalog.get("Extensions"))!;
  if (!extensions.has("ESIC")) {
    extensions.set("ESIC", createDict({ BaseVersion: "1.7", ExtensionLevel: 1 }));
  }
}

/** Sets `ByteRange` in the signature dictionary at `offset`. Returns the offsets of its `Contents`. */
function writeByteRange(bytes: Uint8Array, offset: number): Gap {
  const range = findText(bytes, "[", offset) + 1;
  const rangeEnd = findText(bytes, "]", range);
  const gap = findText(bytes, "<", rangeEnd);
  const gapEnd = findText(bytes, ">", gap) + 1;
  bytes.set(
    fromLatin1(`0 ${gap} ${gapEnd} ${bytes.length - gapEnd}`.padEnd(rangeEnd - range)),
    range,
  );
  return { gap, gapEnd };
}

async function writeContents(
  bytes: Uint8Array,
  { gap, gapEnd }: Gap,
  identity: Identity,
  getTimestamp: ((signature: Uint8Array) => Promise<Uint8Array>) | undefined,
): Promise<void> {
  const certificateId = sequence(octetString(digest("sha256", identity.certificate.toDer())));
  const value = await signDetached([bytes.subarray(0, gap), bytes.subarray(gapEnd)], identity, [
    attribute(SIGNING_CERTIFICATE_V2, sequence(sequence(certificateId))),
  ], getTimestamp);
  // This throws if the value exceeds the placeholder.
  bytes.subarray(gap + 1, gapEnd - 1).set(fromLatin1(value.toHex()));
}

function throwInvalidOption(option: keyof SignPdfOptions, cause: string): never {
  throw Object.assign(new TypeError(`Cannot ${ACTION}: ${cause}`), {
    code: "ERR_INVALID_ARGUMENT",
    option,
  });
}

/** The value is not shown, since it may hold a password. */
function parseTimestampUrl(value: string | URL): URL {
  const url = URL.parse(String(value));
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  throwInvalidOption("timestampUrl", "`timestampUrl` must be an HTTP or HTTPS URL");
}

function validateSignOptions(options: SignPdfOptions): void {
  validateOptions(ACTION, options, SIGN_OPTIONS);
  validateOptions(ACTION, options.box, BOX_OPTIONS);
  const { field, box, certify, invalidateSignatures = false } = options;
  validateType(ACTION, "invalidateSignatures", invalidateSignatures, "boolean");
  if (field !== undefined) validateType(ACTION, "field", field, "string");
  if (field !== undefined && box) {
    throwInvalidOption("box", "`box` cannot be combined with `field`, which has its own position");
  }
  if (certify !== undefined) {
    validateChoice(ACTION, "certify", certify, Object.keys(PERMISSION_LEVELS));
  }
  for (const name of ["reason", "location"] as const) {
    assertEncodable(ACTION, name, validateType(ACTION, name, options[name] ?? "", "string"));
  }
}

function createReference(method: string, parameters: Dict, data?: Value): Dict {
  parameters.set("Type", "TransformParams").set("V", "1.2");
  return createDict({
    Type: "SigRef",
    TransformMethod: method,
    TransformParams: parameters,
    Data: data,
  });
}

/** Returns the signature's `Reference`: DocMDP for `certify`, and FieldMDP for the field's `Lock`. */
function createReferences(
  store: Store,
  field: Field | undefined,
  certify: SignPdfOptions["certify"],
): Dict[] {
  const references = certify
    ? [createReference("DocMDP", createDict({ P: PERMISSION_LEVELS[certify] }))]
    : [];
  const lock = field && store.dict(getInherited(store, field.nodes[0]!, "Lock"));
  if (lock) references.push(createReference("FieldMDP", new Map(lock), store.trailer.get("Root")));
  return references;
}

async function attachSignature(
  parts: DocumentState,
  signature: Ref,
  field: Field | undefined,
  statement: Statement,
  { box, font }: SignPdfOptions,
): Promise<void> {
  if (!field) {
    const drawnBox = box && await drawBox(parts, box, statement, font);
    return addField(parts, signature, `Signature of ${statement.signer}`, drawnBox);
  }
  prepareForm(parts);
  for (const widget of field.widgets) await drawWidget(parts, widget, statement, font);
  for (const node of field.nodes) node.set("V", signature);
}

export async function sign(
  input: Uint8Array,
  identity: Identity,
  options: SignPdfOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  validateIdentity(identity);
  validateSignOptions(options);
  const { reason = "", location = "", certify, signal } = options;
  const date = validateDate(ACTION, "date", options.date ?? new Date());
  const timestampUrl = options.timestampUrl === undefined
    ? undefined
    : parseTimestampUrl(options.timestampUrl);
  const store = await loadStore(input, options);
  const parts = createDocumentState(store);
  const { guarantees } = parts;
  // This must be read before the new signature is added.
  const isFirst = guarantees.signatures.length === 0;
  if (certify && !isFirst) {
    throwInvalidOption(
      "certify",
      "`certify` applies only to the first signature, and the file has one",
    );
  }
  const field = options.field === undefined ? undefined : findSignatureField(parts, options.field);
  const { certificate, chain } = identity;
  // The first certificate counts twice, since the signature repeats its issuer's name.
  const capacity = [certificate, ...chain].reduce(
    (sum, item) => sum + item.toDer().length,
    SIGNATURE_OVERHEAD_BYTES + (timestampUrl ? MAX_TIMESTAMP_BYTES : 0),
  );
  const references = createReferences(store, field, certify);
  const dict = createDict({
    // These come first, so that no user text precedes them.
    ByteRange: [0, OFFSET_PLACEHOLDER, OFFSET_PLACEHOLDER, OFFSET_PLACEHOLDER],
    Contents: new Uint8Array(capacity),
    Type: "Sig",
    Filter: "Adobe.PPKLite",
    SubFilter: "ETSI.CAdES.detached",
    M: fromLatin1(formatDate(date)),
    Reason: reason ? encodeTextString(reason) : undefined,
    Location: location ? encodeTextString(location) : undefined,
    Reference: references.length > 0 ? references : undefined,
  });
  if (field) assertSeedValues(store, field, dict, timestampUrl !== undefined);
  const signature = store.add(dict);
  const signer = certificate.commonName ?? certificate.subject;
  await attachSignature(parts, signature, field, { signer, date, reason, location }, options);
  if (certify) {
    store.catalog.set(
      "Perms",
      new Map(store.dict(store.catalog.get("Perms"))).set("DocMDP", signature),
    );
  }
  declareExtension(store);
  const [violation] = guarantees.listViolations(false);
  if (violation) {
    const { claim, requirement } = violation;
    const message =
      `Cannot ${ACTION}: a ${claim.standard} file ${requirement}; pass another \`font\``;
    throw new PdfEditError("ERR_VIOLATES_CONFORMANCE", "font", message);
  }

  let offset = 0;
  const bytes = appendRevision(store, (id, start) => id === signature.id && (offset = start));
  const gap = writeByteRange(bytes, offset);
  const conflict = options.invalidateSignatures
    ? undefined
    : guarantees.findSignatureConflict(bytes);
  if (conflict !== undefined) throw createSignatureError(ACTION, conflict);
  await writeContents(
    bytes,
    gap,
    identity,
    timestampUrl &&
      ((value) => requestTimestamp(timestampUrl, value, { maxBytes: MAX_TIMESTAMP_BYTES, signal })),
  );
  return bytes;
}
