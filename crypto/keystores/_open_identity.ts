import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import { formatValue } from "../../_internal/format_value.ts";
import { octetString, sequence } from "../asn1/_der_writer.ts";
import { createTypeError, encodeTextOrBytes, getMessageBytes } from "../_bytes.ts";
import {
  createDerivation,
  encodeKeyPassword,
  encryptPbes2,
  KEY_ITERATIONS,
} from "../ciphers/_pbes2.ts";
import { writePem } from "../formats/_pem.ts";
import type { Certificate } from "../certificate.ts";
import type {
  Identity,
  IdentityAlgorithm,
  IdentitySignOptions,
  Pkcs12Options,
} from "../identity.ts";
import type { Bytes } from "../options.ts";
import { derive } from "./_key_derivation.ts";
import { writePkcs12 } from "./_pkcs12.ts";
import type { SigningKey } from "./_signing_key.ts";

const SIGN_OPTIONS: OptionNames<IdentitySignOptions> = { hash: true };
const PKCS12_OPTIONS: OptionNames<Pkcs12Options> = { passphrase: true, alias: true };
const PEM_OPTIONS = { passphrase: true } as const;

/** An identity whose key is in memory. */
export class OpenIdentity implements Identity {
  readonly certificate: Certificate;
  readonly chain: readonly Certificate[];
  readonly algorithm: IdentityAlgorithm;
  readonly #alias: string;
  #key: SigningKey | undefined;

  constructor(key: SigningKey, chain: Certificate[], alias?: string) {
    this.certificate = chain[0]!;
    this.chain = Object.freeze(chain);
    this.algorithm = key.algorithm;
    this.#alias = alias || this.certificate.commonName || "key";
    this.#key = key;
  }

  async sign(
    message: Bytes | string,
    options: IdentitySignOptions = {},
  ): Promise<Uint8Array<ArrayBuffer>> {
    validateOptions("sign", options, SIGN_OPTIONS);
    return await this.#open().sign(getMessageBytes(message), options.hash);
  }

  async toPkcs12(options: Pkcs12Options): Promise<Uint8Array<ArrayBuffer>> {
    validateOptions("write PKCS#12", options ?? null, PKCS12_OPTIONS);
    const { alias = this.#alias } = options;
    const passphrase = new Uint8Array(encodeTextOrBytes(options.passphrase, "a passphrase"));
    if (typeof alias !== "string") throw createTypeError(alias, "an alias", "pass a string");
    if (alias === "") {
      throw new RangeError(`Cannot use the alias ${formatValue(alias)}: pass a name`);
    }
    const chain = this.chain.map((certificate) => certificate.toDer());
    return await this.#withPkcs8((pkcs8) => writePkcs12(pkcs8, chain, alias, passphrase))
      .finally(() => passphrase.fill(0));
  }

  async toPem(options: { passphrase?: string | Bytes } = {}): Promise<string> {
    validateOptions("write PEM", options, PEM_OPTIONS);
    const key = await this.#withPkcs8(async (pkcs8) => {
      if (options.passphrase === undefined) return writePem("PRIVATE KEY", pkcs8);
      const derivation = createDerivation(KEY_ITERATIONS);
      const secret = await derive(derivation, encodeKeyPassword(options.passphrase), 32);
      const { scheme, encrypted } = encryptPbes2(derivation, secret, pkcs8);
      return writePem("ENCRYPTED PRIVATE KEY", sequence(scheme, octetString(encrypted)));
    });
    return key + this.chain.map((certificate) => certificate.toPem()).join("");
  }

  close(): void {
    this.#key?.close();
    this.#key = undefined;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async #withPkcs8<T>(use: (pkcs8: Uint8Array) => Promise<T>): Promise<T> {
    const pkcs8 = this.#open().toPkcs8();
    try {
      return await use(pkcs8);
    } finally {
      pkcs8.fill(0);
    }
  }

  #open(): SigningKey {
    if (!this.#key) throw new TypeError("Cannot use the identity: it is closed; load it again");
    return this.#key;
  }
}
