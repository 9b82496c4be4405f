import { validateOptions } from "../../_internal/validation.ts";
import { SIGNATURE_OPTIONS } from "../_option_names.ts";
import { formatValue } from "../../_internal/format_value.ts";
import { validateBytes } from "../_bytes.ts";
import type { CurveInfo } from "../_curves.ts";
import { findHash, type Hash } from "../_hashes.ts";
import type { Bytes, SignatureOptions } from "../options.ts";

/** {@linkcode SignatureOptions}, checked and with the defaults filled in. */
export interface Scheme {
  hash: Hash;
  /** As noble names it. */
  format: "der" | "compact";
  lowS: boolean;
}

type Action = "sign" | "verify";

/** SHA-224 is the shortest hash that signs, and SHA-1 the shortest that verifies. */
const MIN_DIGEST = { sign: 28, verify: 20 };
const MAX_DIGEST = 64;

export function resolveScheme(
  action: Action,
  curve: CurveInfo,
  options: SignatureOptions,
  optionNames = SIGNATURE_OPTIONS,
): Scheme {
  validateOptions(action, options, optionNames);
  const { format = "der", lowS = action === "sign" } = options;
  if (format !== "der" && format !== "p1363") {
    throw new RangeError(
      `Cannot ${action} in the format ${formatValue(format)}: choose "der" or "p1363"`,
    );
  }
  const hash = findHash(options.hash ?? curve.hash);
  if (hash.noble.outputLen < MIN_DIGEST[action]) {
    throw new RangeError(
      `Cannot ${action} with ${
        hash.runtimeName ? "SHA-1" : `a ${hash.noble.outputLen}-byte hash`
      }: ` +
        "its collisions are within reach; choose SHA-224 or a longer hash",
    );
  }
  return { hash, format: format === "der" ? "der" : "compact", lowS };
}

/** ECDSA cuts a long digest short, so a message passed by mistake would be signed only in part. */
export function validateDigest(
  action: Action,
  input: Bytes,
  { hash }: SignatureOptions,
): Uint8Array {
  const digest = validateBytes(input, "a digest");
  const { length } = digest;
  const exact = hash && findHash(hash).noble.outputLen;
  if (exact ? length === exact : length >= MIN_DIGEST[action] && length <= MAX_DIGEST) {
    return digest;
  }
  const expected = exact ?? `${MIN_DIGEST[action]} to ${MAX_DIGEST}`;
  throw new RangeError(
    `Cannot ${action} a digest of ${length} bytes: it must have ${expected}; ` +
      `pass the full message to ${action}()`,
  );
}
