// RFC 7518 section 6.2, and RFC 8812 for secp256k1.
import { formatValue } from "../../_internal/format_value.ts";
import { createTypeError, padBytes } from "../_bytes.ts";
import { type CurveInfo, findCurve } from "../_curves.ts";
import { createNotEcdsaError, createWrongKindError } from "../_errors.ts";
import type { PrivateParts } from "./_pkcs8.ts";
import type { PublicParts } from "./_spki.ts";
import { KeyError } from "../key_error.ts";
import type { JwkSet, PrivateJwk, PublicJwk } from "../options.ts";

function encode(bytes: Uint8Array): string {
  return bytes.toBase64({ alphabet: "base64url", omitPadding: true });
}

export function writePublicJwk({ name, size }: CurveInfo, point: Uint8Array): PublicJwk {
  return {
    kty: "EC",
    crv: name,
    x: encode(point.subarray(1, 1 + size)),
    y: encode(point.subarray(1 + size)),
  };
}

export function writePrivateJwk(
  curve: CurveInfo,
  scalar: Uint8Array,
  point: Uint8Array,
): PrivateJwk {
  return { ...writePublicJwk(curve, point), d: encode(scalar) };
}

/** Some writers drop leading zeros, against the standard, so a short number is padded. */
function readJwkNumber(jwk: JsonWebKey, member: "x" | "y" | "d", { size }: CurveInfo): Uint8Array {
  try {
    return padBytes(Uint8Array.fromBase64(jwk[member]!, { alphabet: "base64url" }), size);
  } catch {
    throw new KeyError("malformed", `its "${member}" is not a Base64url number of ${size} bytes`);
  }
}

/** The key in `input`, or the only ECDSA key of a set. */
function selectSingleKey(input: JsonWebKey | JwkSet): JsonWebKey {
  if (typeof input !== "object" || input === null || input instanceof Promise) {
    const isPem = typeof input === "string" && /-----BEGIN|^ecdsa-/.test(input);
    const hint = isPem ? "pass this text to fromPem" : "pass an object; parse its JSON first";
    throw createTypeError(input, "a JWK", hint);
  }
  if ("kty" in input) return input;
  const keys = Array.isArray(input) ? input : (input as JwkSet).keys;
  if (!Array.isArray(keys)) {
    throw createNotEcdsaError(`${formatValue(input)} with no "kty", and so no JWK`);
  }
  const suitable = keys.filter((key) => key?.kty === "EC");
  if (suitable.length === 1) return suitable[0];
  if (suitable.length === 0) {
    const types = [...new Set(keys.map((key) => formatValue(key?.kty)))].slice(0, 5).join(" and ");
    throw createNotEcdsaError(
      types ? `a JWK set whose keys have the kty ${types}` : "an empty JWK set",
    );
  }
  const ids = suitable.slice(0, 10).map(({ kid }) => formatValue(kid)).join(", ");
  throw new KeyError(
    "unsupported",
    `it is a JWK set of ${suitable.length} ECDSA keys; pass one of its "keys", by its kid: ${ids}`,
  );
}

export function readPublicJwk(input: JsonWebKey | JwkSet): PublicParts {
  const jwk = selectSingleKey(input);
  if (jwk.kty !== "EC") throw createNotEcdsaError(`a JWK whose kty is ${formatValue(jwk.kty)}`);
  const curve = findCurve(jwk.crv);
  if (!curve) throw createNotEcdsaError(`on the curve ${formatValue(jwk.crv)}`);
  return {
    curve,
    point: Uint8Array.of(4, ...readJwkNumber(jwk, "x", curve), ...readJwkNumber(jwk, "y", curve)),
  };
}

export function readPrivateJwk(input: JsonWebKey | JwkSet): PrivateParts {
  const jwk = selectSingleKey(input);
  const { curve, point } = readPublicJwk(jwk);
  if (jwk.d === undefined) throw createWrongKindError("public");
  return { curve, scalar: readJwkNumber(jwk, "d", curve), points: [point] };
}
