// From files to an identity: gathers their keys and certificates, and picks what belongs together.
import { equalBytes } from "@noble/curves/utils.js";
import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import { DECRYPT_OPTIONS } from "../_option_names.ts";
import { DerReader, SEQUENCE } from "../asn1/_der_reader.ts";
import { formatValue } from "../../_internal/format_value.ts";
import { createTypeError } from "../_bytes.ts";
import { toReadError } from "../_errors.ts";
import { readKeyFile } from "../formats/_key_file.ts";
import type { Block } from "../formats/_pem.ts";
import { createForeignFileError } from "../formats/_key_file_errors.ts";
import { Certificate } from "../certificate.ts";
import type { Identity, LoadIdentityOptions } from "../identity.ts";
import { KeyError } from "../key_error.ts";
import type { Bytes } from "../options.ts";
import { buildChain } from "./_chain.ts";
import type { KeyEntry, Keystore } from "./_keystore.ts";
import { readJks } from "./_jks.ts";
import { OpenIdentity } from "./_open_identity.ts";
import { readPemKey } from "./_pem_key.ts";
import { readPkcs12 } from "./_pkcs12.ts";
import { readSigningKey } from "./_signing_key.ts";

const LOAD_OPTIONS: OptionNames<LoadIdentityOptions> = {
  ...DECRYPT_OPTIONS,
  alias: true,
  keyPassphrase: true,
};

const MAX_ALIASES_SHOWN = 50;

async function readBlock(
  block: Block,
  options: LoadIdentityOptions,
): Promise<Keystore | undefined> {
  const { label } = block;
  if (label === "PKCS12") return await readPkcs12(block.bytes(), options);
  if (label === "JKS") return readJks(block.bytes(), options);
  if (label === "CERTIFICATE") {
    return { keys: [], certificates: [new DerReader(block.bytes()).readElement(SEQUENCE)] };
  }
  if (/^(\w+ )?PRIVATE KEY$/.test(label) && !label.includes("SSH")) {
    return { keys: [readPemKey(block, options)], certificates: [] };
  }
}

async function readFile(file: string | Bytes, options: LoadIdentityOptions): Promise<Keystore[]> {
  const blocks = readKeyFile(file, "an identity");
  const parts: Keystore[] = [];
  for (const block of blocks) {
    const contents = await readBlock(block, options);
    if (contents) parts.push(contents);
  }
  // A bundle of issuers that was skipped would leave the chain short silently.
  const foreign = parts.length === 0 && createForeignFileError(blocks);
  if (foreign) throw foreign;
  return parts;
}

function chooseKey(entries: KeyEntry[], alias: string | undefined): KeyEntry {
  if (entries.length === 0) {
    throw new KeyError(
      "wrong-kind",
      "it holds no private key, only what is public; pass the key too, as [key, certificate]",
    );
  }
  if (
    alias === undefined && entries.every(({ stored }) => equalBytes(stored, entries[0]!.stored))
  ) {
    return entries[0]!;
  }
  // Java numbers the keys that have no name, and keeps names in lower case.
  let unnamed = 0;
  const names = entries.map((entry) => entry.alias ?? `${++unnamed}`);
  const chosen = entries[names.indexOf(alias!)] ??
    entries[names.findIndex((name) => name.toLowerCase() === alias?.toLowerCase())];
  if (chosen) return chosen;
  const list = names.slice(0, MAX_ALIASES_SHOWN).map(formatValue).join(", ");
  const defect = alias === undefined
    ? `it holds ${names.length} keys`
    : `it has no key with the alias ${formatValue(alias)}`;
  throw new KeyError("wrong-kind", `${defect}; choose one of its aliases: ${list}`, {
    option: "alias",
  });
}

export async function load(
  source: string | Bytes | readonly (string | Bytes)[],
  options: LoadIdentityOptions,
): Promise<Identity> {
  validateOptions("load identity", options, LOAD_OPTIONS);
  const { alias } = options;
  if (alias !== undefined && typeof alias !== "string") {
    throw createTypeError(alias, "an alias", "pass a string");
  }
  const parts: Keystore[] = [];
  try {
    for (const file of [source].flat()) {
      for (const part of await readFile(file, options)) parts.push(part);
    }
    const entry = chooseKey(parts.flatMap(({ keys }) => keys), alias);
    const certificates = parts.flatMap((part) => part.certificates).map(Certificate.fromDer);
    const paired = entry.certificate && Certificate.fromDer(entry.certificate);
    const der = await entry.open();
    const key = await readSigningKey(der).finally(() => der.fill(0));
    try {
      return new OpenIdentity(key, await buildChain(key, certificates, paired), entry.alias);
    } catch (error) {
      key.close();
      throw error;
    }
  } catch (error) {
    throw toReadError("identity", error);
  } finally {
    for (const { stored } of parts.flatMap(({ keys }) => keys)) stored.fill(0);
  }
}
