// The system's OpenSSL 3, through Deno's FFI.
import { isGranted, os, runtime } from "../../_internal/runtime/host.ts";

/** Each has its version: macOS aborts a process that opens the bare `libcrypto.dylib`. */
const LIBRARIES: Record<string, string[]> = {
  darwin: ["/opt/homebrew/opt/openssl@3/lib/", "/usr/local/opt/openssl@3/lib/", "/opt/local/lib/"]
    .map((directory) => `${directory}libcrypto.3.dylib`),
  windows: ["libcrypto-3-x64.dll", "libcrypto-3-arm64.dll"],
  freebsd: ["libcrypto.so.30"],
  linux: ["libcrypto.so.3"],
};

const P = "pointer";
const SYMBOLS = {
  OPENSSL_version_major: { parameters: [], result: "u32" },
  ERR_clear_error: { parameters: [], result: "void" },
  OBJ_txt2nid: { parameters: ["buffer"], result: "i32" },
  EVP_MD_fetch: { parameters: [P, "buffer", P], result: P },
  HMAC_CTX_new: { parameters: [], result: P },
  HMAC_CTX_free: { parameters: [P], result: "void" },
  HMAC_Init_ex: { parameters: [P, "buffer", "i32", P, P], result: "i32" },
  HMAC_Update: { parameters: [P, "buffer", "usize"], result: "i32" },
  HMAC_Final: { parameters: [P, "buffer", P], result: "i32" },
  BN_CTX_secure_new: { parameters: [], result: P },
  BN_CTX_free: { parameters: [P], result: "void" },
  BN_secure_new: { parameters: [], result: P },
  BN_clear_free: { parameters: [P], result: "void" },
  BN_value_one: { parameters: [], result: P },
  BN_set_flags: { parameters: [P, "i32"], result: "void" },
  BN_bin2bn: { parameters: ["buffer", "i32", P], result: P },
  BN_bn2binpad: { parameters: [P, "buffer", "i32"], result: "i32" },
  BN_rshift: { parameters: [P, P, "i32"], result: "i32" },
  BN_is_zero: { parameters: [P], result: "i32" },
  BN_cmp: { parameters: [P, P], result: "i32" },
  BN_nnmod: { parameters: [P, P, P, P], result: "i32" },
  BN_mod_exp_mont_consttime: { parameters: [P, P, P, P, P, P], result: "i32" },
  EC_GROUP_get0_order: { parameters: [P], result: P },
  EC_GROUP_get_mont_data: { parameters: [P], result: P },
  EC_POINT_new: { parameters: [P], result: P },
  EC_POINT_clear_free: { parameters: [P], result: "void" },
  EC_POINT_mul: { parameters: [P, P, P, P, P, P], result: "i32" },
  EC_POINT_get_affine_coordinates: { parameters: [P, P, P, P, P], result: "i32" },
  EC_KEY_new_by_curve_name: { parameters: ["i32"], result: P },
  EC_KEY_get0_group: { parameters: [P], result: P },
  EC_KEY_set_private_key: { parameters: [P, P], result: "i32" },
  EC_KEY_oct2key: { parameters: [P, "buffer", "usize", P], result: "i32" },
  ECDSA_SIG_new: { parameters: [], result: P },
  ECDSA_SIG_free: { parameters: [P], result: "void" },
  ECDSA_SIG_set0: { parameters: [P, P, P], result: "i32" },
  ECDSA_SIG_get0_s: { parameters: [P], result: P },
  ECDSA_do_sign_ex: { parameters: ["buffer", "i32", P, P, P], result: P },
  ECDSA_do_verify: { parameters: ["buffer", "i32", P, P], result: "i32" },
} as const satisfies Deno.ForeignLibraryInterface;

export type Library = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];
export type Pointer = Deno.PointerValue;

/** FFI's types leave out shared memory, which it takes all the same. */
export const buffer = (bytes: Uint8Array): Uint8Array<ArrayBuffer> =>
  bytes as Uint8Array<ArrayBuffer>;

export function toCString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}

/** Passes on a result, unless it is the 0 or the null by which OpenSSL fails. */
export function checkResult<T>(c: Library, result: T): T {
  if (result) return result;
  c.ERR_clear_error();
  throw new Error(
    "Cannot use the key: the system's OpenSSL failed; leave out enableNativeCrypto()",
  );
}

/** It is never closed: OpenSSL has handlers that run at exit. */
export function openLibrary(): Library | undefined {
  if (runtime !== "Deno" || !isGranted({ name: "ffi" })) return undefined;
  for (const name of LIBRARIES[os] ?? LIBRARIES.linux!) {
    try {
      const { symbols } = Deno.dlopen(name, SYMBOLS);
      if (symbols.OPENSSL_version_major() === 3) return symbols;
    } catch {
      // Not installed under this name, or built without the functions.
    }
  }
}
