// Reads the strings in which password hashes are stored. Each algorithm loads when it first runs.
import { utf8ToBytes } from "@noble/hashes/utils.js";
import { type Argon2Settings, computeArgon2, SLICING } from "./_argon2.ts";

/** OWASP's least parameters for Argon2id. */
export const ARGON2_DEFAULTS = { m: 19_456, t: 2, p: 1 } as const;
/** OWASP's least N × r × p for scrypt, and cost for bcrypt. */
const SCRYPT_WORK = 2 ** 20;
const BCRYPT_COST = 10;
const MAX_LENGTH = 1024;

export interface StoredHash {
  digest: Uint8Array;
  memoryKiB: number;
  /** In multiples of OWASP's minimum for its algorithm. */
  work: number;
  argon2?: Argon2Settings;
  /** What `digest` is for this password. */
  compute(password: Uint8Array): Promise<Uint8Array>;
}

/** It never quotes the hash, which may be a password passed as the wrong argument. */
function throwInvalid(reason: string): never {
  throw new SyntaxError(`Cannot read the password hash: ${reason}`);
}

function throwDamaged(algorithm: string): never {
  throwInvalid(`it starts as ${algorithm}, but is damaged; check that its column holds it whole`);
}

/** Base64 without padding. passlib may write a dot for the plus sign. */
function decodeField(field: string | undefined, algorithm: string): Uint8Array {
  try {
    return Uint8Array.fromBase64(field!.replaceAll(".", "+"));
  } catch {
    throwDamaged(algorithm);
  }
}

/** `a=1,b=2`, in any order. */
function parseParameters(field: string, algorithm: string): (name: string) => string | undefined {
  const pairs = field.split(",").map((pair) => pair.split("=", 2) as [string, string]);
  const values = new Map(pairs);
  if (values.size !== pairs.length) throwDamaged(algorithm);
  return (name) => values.get(name);
}

function count(digits: string | undefined, algorithm: string): number {
  return /^[1-9]\d*$/.test(digits ?? "") ? Number(digits) : throwDamaged(algorithm);
}

export function createArgon2Hash(argon2: Argon2Settings, digest: Uint8Array): StoredHash {
  return {
    digest,
    argon2,
    memoryKiB: argon2.m,
    work: argon2.m * argon2.t / (ARGON2_DEFAULTS.m * ARGON2_DEFAULTS.t),
    compute: (password) => computeArgon2(argon2, password, digest.length),
  };
}

export function writeArgon2(
  { type, version, m, t, p, salt }: Argon2Settings,
  digest: Uint8Array,
): string {
  const fields = [salt, digest].map((bytes) => bytes.toBase64().replaceAll("=", ""));
  return ["", type, `v=${version}`, `m=${m},t=${t},p=${p}`, ...fields].join("$");
}

function readArgon2(text: string): StoredHash {
  const [, type, version = "16", list, saltField, digestField] =
    /^\$(argon2(?:id|i|d))(?:\$v=(16|19))?\$([^$]+)\$([^$]+)\$([^$]+)$/.exec(text) ??
      throwDamaged("Argon2");
  const parameter = parseParameters(list!, "Argon2");
  if (parameter("keyid")) {
    throwInvalid("it needs a secret key beside the password, which is not supported");
  }
  const [m, t, p] = ["m", "t", "p"].map((name) => count(parameter(name), "Argon2")) as [
    number,
    number,
    number,
  ];
  const salt = decodeField(saltField, "Argon2");
  const digest = decodeField(digestField, "Argon2");
  if (m < 8 * p || salt.length < 8 || digest.length < 4) throwDamaged("Argon2");
  if (p > 255) {
    throw new RangeError(`Cannot use the password hash: it has ${p} lanes, of at most 255`);
  }
  const data = parameter("data") ? decodeField(parameter("data"), "Argon2") : undefined;
  const settings = { type: type as "argon2id", version: Number(version), m, t, p, salt, data };
  return createArgon2Hash(settings, digest);
}

function createScryptHash([N, r, p]: number[], salt: Uint8Array, digest: Uint8Array): StoredHash {
  // The start of a digest is a valid shorter one, so a cut hash would accept too much.
  if (!(N! > 1 && r && p) || !Number.isInteger(Math.log2(N!)) || digest.length < 16) {
    throwDamaged("scrypt");
  }
  return {
    digest,
    memoryKiB: r * Math.max(N!, p) / 8,
    // Filling and folding the p × r blocks costs about as much as 32 more steps.
    work: Math.max(N!, 32) * r * p / SCRYPT_WORK,
    async compute(password): Promise<Uint8Array> {
      const { scryptAsync } = await import("@noble/hashes/scrypt.js");
      return scryptAsync(password, salt, { N: N!, r, p, dkLen: digest.length, ...SLICING });
    },
  };
}

function readPhcScrypt(text: string): StoredHash {
  const [, list, salt, digest] = /^\$scrypt\$([^$]+)\$([^$]*)\$([^$]+)$/.exec(text) ??
    throwDamaged("scrypt");
  const parameter = parseParameters(list!, "scrypt");
  const number = (name: string): number => count(parameter(name), "scrypt");
  const N = parameter("ln") ? 2 ** Math.min(number("ln"), 64) : number(parameter("N") ? "N" : "n");
  return createScryptHash(
    [N, number("r"), number("p")],
    decodeField(salt, "scrypt"),
    decodeField(digest, "scrypt"),
  );
}

function readWerkzeugScrypt(text: string): StoredHash {
  const [, cost, salt, digest] = /^scrypt:(\d+:\d+:\d+)\$([^$]+)\$((?:[\da-f]{2})+)$/.exec(text) ??
    throwDamaged("scrypt");
  return createScryptHash(
    cost!.split(":").map(Number),
    utf8ToBytes(salt!),
    Uint8Array.fromHex(digest!),
  );
}

/** The Base64 of crypt(3), which puts the lowest digit first. */
function decodeCryptNumber(digits: string): number {
  const alphabet = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
  return [...digits].reduceRight((sum, digit) => sum * 64 + alphabet.indexOf(digit), 0);
}

function readCryptScrypt(text: string): StoredHash {
  const [, logN, r, p, salt, digits] =
    /^\$7\$([./\dA-Za-z])([./\dA-Za-z]{5})([./\dA-Za-z]{5})([^$]*)\$([./\dA-Za-z]{43})$/.exec(
      text,
    ) ?? throwDamaged("scrypt");
  const digest = digits!.match(/.{3,4}/g)!.map(decodeCryptNumber).flatMap((
    n,
  ) => [n, n >> 8, n >> 16]);
  const cost = [2 ** decodeCryptNumber(logN!), decodeCryptNumber(r!), decodeCryptNumber(p!)];
  return createScryptHash(cost, utf8ToBytes(salt!), Uint8Array.from(digest.slice(0, 32)));
}

/** The library takes text. bcrypt reads 72 bytes, and streaming lets a character end after them. */
function encodeBcryptText(password: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true })
      .decode(password.subarray(0, 76), { stream: password.length > 76 });
  } catch (cause) {
    throw new TypeError("Cannot check a password against bcrypt: its bytes are not UTF-8", {
      cause,
    });
  }
}

function readBcrypt(text: string): StoredHash {
  const [, cost, salt, digest] =
    /^\$2[aby]\$(0[4-9]|[1-9]\d)\$([./\dA-Za-z]{22})([./\dA-Za-z]{31})$/.exec(text) ??
      throwDamaged("bcrypt");
  return {
    digest: utf8ToBytes(digest!),
    memoryKiB: 4,
    work: 2 ** (Number(cost) - BCRYPT_COST),
    async compute(password): Promise<Uint8Array> {
      const { hash } = await import("bcrypt-ts/browser");
      return utf8ToBytes(
        (await hash(encodeBcryptText(password), `$2b$${cost}$${salt}`)).slice(-31),
      );
    },
  };
}

const READERS = [
  [/^\$argon2/, readArgon2],
  [/^\$2[aby]\$/, readBcrypt],
  [/^\$scrypt\$/, readPhcScrypt],
  [/^\$7\$/, readCryptScrypt],
  [/^scrypt:/, readWerkzeugScrypt],
] as const;

/** What Django and Spring put before a standard string. */
const FRAMEWORK_PREFIX = /^(?:argon2|bcrypt\$|\{(?:argon2|bcrypt)[^}]*\})(?=\$)/;

export function readStoredHash(stored: string): StoredHash {
  if (stored.length > MAX_LENGTH) throwInvalid(`it is longer than ${MAX_LENGTH} characters`);
  // A `char` column pads with spaces.
  const text = stored.trim().replace(FRAMEWORK_PREFIX, "");
  const read = READERS.find(([start]) => start.test(text))?.[1];
  if (read) return read(text);
  throwInvalid(
    text === ""
      ? "it is empty; pass undefined for an account that has none"
      : "it is no string of Argon2, scrypt or bcrypt; the password comes first, then the hash",
  );
}
