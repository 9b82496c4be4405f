// One passphrase is different bytes to different programs.
import { encodeTextOrBytes } from "../_bytes.ts";
import { createPassphraseError } from "../ciphers/_pbes2.ts";
import type { LoadIdentityOptions } from "../identity.ts";
import { KeyError } from "../key_error.ts";
import type { Bytes } from "../options.ts";

export interface PassphraseEncoding {
  /** For PBKDF2, scrypt and PEM. */
  utf8: Uint8Array;
  /** UTF-16 with two zeros at its end, for the derivation of PKCS#12. */
  wide: Uint8Array;
}

export function utf16(text: string): Uint8Array {
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let i = 0; i < text.length; i++) view.setUint16(2 * i, text.charCodeAt(i));
  return new Uint8Array(view.buffer);
}

/** The encodings to try, the standard one first. No passphrase counts as an empty one. */
export function listEncodings(passphrase: string | Bytes = ""): PassphraseEncoding[] {
  const utf8 = encodeTextOrBytes(passphrase, "a passphrase");
  // Some programs leave the two zeros out of an empty one.
  if (utf8.length === 0) return [{ utf8, wide: utf16("\0") }, { utf8, wide: utf8 }];
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(utf8);
  const encodings = [{ utf8, wide: utf16(`${text}\0`) }];
  if (text.length === utf8.length && !text.includes("\ufffd")) return encodings;
  // OpenSSL before 1.1 took each byte for a character.
  const bytewise = Array.from(utf8, (byte) => String.fromCharCode(byte)).join("");
  encodings.push({ utf8, wide: utf16(`${bytewise}\0`) });
  // Keyboards differ in whether an accent is a character of its own.
  for (const form of new Set([text.normalize("NFC"), text.normalize("NFD")])) {
    if (form !== text) {
      encodings.push({ utf8: encodeTextOrBytes(form, ""), wide: utf16(`${form}\0`) });
    }
  }
  return encodings;
}

/** What `attempt` returns for the first encoding that it accepts. */
export async function findAcceptedEncoding<T>(
  encodings: PassphraseEncoding[],
  attempt: (encoding: PassphraseEncoding) => Promise<T | undefined> | T | undefined,
): Promise<T | undefined> {
  for (const encoding of encodings) {
    const result = await attempt(encoding);
    if (result !== undefined) return result;
  }
}

/** A keystore's check cannot distinguish a wrong passphrase from a changed byte. */
export function createStorePassphraseError({ passphrase }: LoadIdentityOptions): KeyError {
  return passphrase === undefined ? createPassphraseError(false) : new KeyError(
    "wrong-passphrase",
    "the passphrase is wrong, or else the keystore was altered",
    { option: "passphrase" },
  );
}

/** For a key that stays shut in a keystore that has opened. */
export function createKeyPassphraseError({ keyPassphrase }: LoadIdentityOptions): KeyError {
  const isMissing = keyPassphrase === undefined;
  const problem = isMissing ? "is wrong for the key" : "the key's own is wrong";
  return new KeyError("wrong-passphrase", `the passphrase opens the keystore, but ${problem}`, {
    option: "keyPassphrase",
    hint: isMissing ? "pass keyPassphrase too" : "check keyPassphrase",
  });
}
