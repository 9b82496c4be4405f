// Enforces the cost limits of a hash, and queues its computation.
import { equalBytes } from "@noble/curves/utils.js";
import { randomBytes } from "@noble/hashes/utils.js";
import { validateOptions } from "../_internal/validation.ts";
import { PASSWORD_OPTIONS } from "./_option_names.ts";
import { formatValue } from "../_internal/format_value.ts";
import { createTypeError, encodeTextOrBytes } from "./_bytes.ts";
import type { Bytes, PasswordOptions } from "./options.ts";
import { ARGON2_VERSION } from "./passwords/_argon2.ts";
import {
  ARGON2_DEFAULTS,
  createArgon2Hash,
  readStoredHash,
  type StoredHash,
  writeArgon2,
} from "./passwords/_stored_hash.ts";

const SALT_BYTES = 16;
const DIGEST_BYTES = 32;
const MAX_PASSWORD_BYTES = 1_000_000;

/** Each takes its memory, and a thread or a slice of every turn of the loop. The others wait. */
const MAX_CONCURRENT_HASHES = 4;
let running = 0;
const waiting: (() => void)[] = [];

async function computeQueued(hash: StoredHash, password: string | Bytes): Promise<Uint8Array> {
  const bytes = new Uint8Array(encodeTextOrBytes(password, "a password"));
  if (bytes.length > MAX_PASSWORD_BYTES) {
    throw new RangeError(`Cannot hash the password: it is longer than ${MAX_PASSWORD_BYTES} bytes`);
  }
  if (running < MAX_CONCURRENT_HASHES) running++;
  else await new Promise<void>((resume) => waiting.push(resume));
  try {
    return await hash.compute(bytes);
  } finally {
    bytes.fill(0);
    const next = waiting.shift();
    // By a timer, so that a long line of cheap hashes lets the loop run too.
    if (next) setTimeout(next);
    else running--;
  }
}

function enforceLimits(hash: StoredHash, options: PasswordOptions): StoredHash {
  const { maxMemoryKiB = 262_144, maxWork = 32 } = options;
  const excess = !(hash.memoryKiB <= maxMemoryKiB)
    ? `${hash.memoryKiB} KiB of memory, and maxMemoryKiB is ${maxMemoryKiB}`
    : !(hash.work <= maxWork) &&
      `${Math.ceil(hash.work)} times the default work, and maxWork is ${maxWork}`;
  if (!excess) return hash;
  throw new RangeError(
    `Cannot use the password hash: it asks for ${excess}; raise that if it is meant`,
  );
}

function validateCost(name: string, value: number, min: number): number {
  if (Number.isInteger(value) && value >= min) return value;
  throw new RangeError(
    `Cannot hash a password with ${name} ${
      formatValue(value)
    }: expected an integer of at least ${min}`,
  );
}

/** A hash with the settings of `options`, a new salt, and a digest of zeros. */
function createBlankHash(options: PasswordOptions): StoredHash {
  validateOptions("hash password", options, PASSWORD_OPTIONS);
  const { memoryKiB = ARGON2_DEFAULTS.m, iterations = ARGON2_DEFAULTS.t } = options;
  return createArgon2Hash({
    type: "argon2id",
    version: ARGON2_VERSION,
    m: validateCost("memoryKiB", memoryKiB, 8),
    t: validateCost("iterations", iterations, 1),
    p: ARGON2_DEFAULTS.p,
    salt: randomBytes(SALT_BYTES),
  }, new Uint8Array(DIGEST_BYTES));
}

function parseHash(stored: string): StoredHash {
  if (typeof stored !== "string") {
    throw createTypeError(stored, "a password hash", "pass its string");
  }
  return readStoredHash(stored);
}

/**
 * Hashes a password with Argon2id and a new salt. The event loop runs meanwhile.
 *
 * ```ts
 * import { hashPassword, verifyPassword } from "@plinth/std/crypto";
 * import assert from "node:assert/strict";
 *
 * const hash = await hashPassword("correct horse"); // "$argon2id$v=19$m=19456,t=2,p=1$…"
 * assert.ok(await verifyPassword("correct horse", hash));
 * ```
 *
 * @param password Text, or its bytes.
 * @param options The cost parameters.
 * @returns A PHC string, which holds the salt and the parameters.
 */
export async function hashPassword(
  password: string | Bytes,
  options: PasswordOptions = {},
): Promise<string> {
  const hash = enforceLimits(createBlankHash(options), options);
  return writeArgon2(hash.argon2!, await computeQueued(hash, password));
}

/**
 * Whether `hash`, of Argon2, scrypt or bcrypt, is that of `password`. Without a hash, as for an
 * unknown user, it takes the default time and answers false. A hash that cannot be read is a
 * `SyntaxError`, and one past the limits a `RangeError`.
 *
 * @param password Text, or its bytes.
 * @param hash The stored hash, if the user has one.
 */
export async function verifyPassword(
  password: string | Bytes,
  hash: string | null | undefined,
  options: PasswordOptions = {},
): Promise<boolean> {
  validateOptions("verify password", options, PASSWORD_OPTIONS);
  const stored = hash === undefined || hash === null ? undefined : parseHash(hash);
  const digest = await computeQueued(
    enforceLimits(stored ?? createBlankHash(options), options),
    password,
  );
  return stored !== undefined && equalBytes(digest, stored.digest);
}

/**
 * Whether `hash` is of another algorithm than {@linkcode hashPassword}'s, or costs less.
 *
 * @param hash The stored hash.
 * @param options The cost parameters that new hashes get.
 */
export function needsRehash(hash: string, options: PasswordOptions = {}): boolean {
  const { argon2, digest, memoryKiB, work } = parseHash(hash);
  const expected = createBlankHash(options);
  return argon2?.type !== "argon2id" || argon2.version !== ARGON2_VERSION ||
    memoryKiB < expected.memoryKiB || work < expected.work ||
    argon2.salt.length < SALT_BYTES || digest.length < 16;
}
