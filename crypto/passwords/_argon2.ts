// Argon2 (RFC 9106) on another thread where the runtime has it, or else by noble, in slices.
import { findBuiltin, runtime } from "../../_internal/runtime/host.ts";

/** How long noble runs before the event loop gets a turn. Our own limit on memory comes first. */
export const SLICING = { asyncTick: 4, maxmem: 2 ** 32 - 1 };

/** The version of the RFC, and the only one that the runtimes have. */
export const ARGON2_VERSION = 19;

export interface Argon2Settings {
  type: "argon2id" | "argon2i" | "argon2d";
  version: number;
  m: number;
  t: number;
  p: number;
  salt: Uint8Array;
  /** Associated data. */
  data?: Uint8Array;
}

/** What the types of Node and Web Crypto do not have yet. */
interface WithArgon2 {
  argon2?(
    type: string,
    settings: object,
    done: (error: Error | null, tag: Uint8Array) => void,
  ): void;
}

async function computeWithRuntime(
  { type, m: memory, t: passes, p: parallelism, salt: nonce }: Argon2Settings,
  password: Uint8Array,
  tagLength: number,
): Promise<Uint8Array | undefined> {
  const settings = { nonce, memory, passes, parallelism };
  // Node's Web Crypto has it too, but prints a warning.
  if (runtime === "Node") {
    const { argon2 } = findBuiltin("crypto") as WithArgon2;
    return argon2 && new Promise((resolve, reject) =>
      argon2(
        type,
        { ...settings, message: password, tagLength },
        (error, tag) => error ? reject(error) : resolve(tag),
      )
    );
  }
  const name = type.replace("a", "A");
  const key = await crypto.subtle
    ?.importKey("raw-secret" as "raw", password as BufferSource, name, false, ["deriveBits"])
    .catch(() => undefined);
  return key &&
    new Uint8Array(await crypto.subtle.deriveBits({ name, ...settings }, key, 8 * tagLength));
}

export async function computeWithNoble(
  { type, salt, data: personalization, ...cost }: Argon2Settings,
  password: Uint8Array,
  dkLen: number,
): Promise<Uint8Array> {
  const run = (await import("@noble/hashes/argon2.js"))[`${type}Async`];
  return await run(password, salt, { ...cost, personalization, dkLen, ...SLICING });
}

export async function computeArgon2(
  settings: Argon2Settings,
  password: Uint8Array,
  length: number,
): Promise<Uint8Array> {
  // Deno takes only so much associated data, which is rare anyway.
  const isDefault = settings.version === ARGON2_VERSION && !settings.data;
  return isDefault && await computeWithRuntime(settings, password, length) ||
    await computeWithNoble(settings, password, length);
}
