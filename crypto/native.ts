import { type CurveInfo, CURVES } from "./_curves.ts";
import { HASHES } from "./_hashes.ts";
import { NativeCurve } from "./native/_curve.ts";
import { type Library, openLibrary, toCString } from "./native/_libcrypto.ts";
import { Nonces } from "./native/_nonces.ts";

const nativeCurves = new Map<CurveInfo, NativeCurve>();

/** OpenSSL's arithmetic for a curve, if that is in use. */
export function getNativeCurve(curve: CurveInfo): NativeCurve | undefined {
  return nativeCurves.get(curve);
}

function adopt(c: Library): void {
  const nonces = new Map(
    Object.entries(HASHES)
      .map(([name, hash]) => [hash, Nonces.withHash(c, name, hash.noble.outputLen)]),
  );
  for (const curve of CURVES) {
    const key = c.EC_KEY_new_by_curve_name(c.OBJ_txt2nid(toCString(curve.oid)));
    // Some systems build it without secp256k1.
    if (key) nativeCurves.set(curve, new NativeCurve(c, curve, key, nonces));
    else c.ERR_clear_error();
  }
}

/**
 * Moves the arithmetic of ECDSA to the system's OpenSSL 3, for all keys, and returns true if it did.
 * Signatures stay the same, byte for byte. It needs Deno and `--allow-ffi`, and never throws or
 * asks for the permission.
 *
 * @returns Whether OpenSSL is now in use.
 */
export function enableNativeCrypto(): boolean {
  const library = nativeCurves.size === 0 && openLibrary();
  if (library) adopt(library);
  return nativeCurves.size > 0;
}
