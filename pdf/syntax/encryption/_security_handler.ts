// The standard security handler (ISO 32000-2, 7.6): RC4 and AES, revisions 2 to 6.
import { concatBytes } from "../../../_internal/bytes.ts";
import { fromLatin1 } from "../../../_internal/runtime/encoding.ts";
import { createHasher, digest } from "../../../_internal/runtime/hashes.ts";
import {
  createDamageError,
  createDict,
  type Dict,
  type Ref,
  type Resolver,
} from "../objects/_objects.ts";
import { toPdfDoc } from "../objects/_text_strings.ts";
import { PdfReadError } from "../read_error.ts";
import { runAesCbc } from "./_aes.ts";

const PADDING = Uint8Array.fromHex(
  "28bf4e5e4e758a4164004e56fffa01082e2e00b6d0683e802f0ca9fe6453697a",
);
const EMPTY_BYTES = new Uint8Array();
const ALL_PERMISSIONS = -4;
/** Bits 3 to 6 and 9 to 12 of `P` (ISO 32000-2, table 22). */
const PERMISSION_BITS = 0xf3c;

type Method = "None" | "V2" | "AESV2" | "AESV3";

function rc4(key: Uint8Array, data: Uint8Array): Uint8Array {
  const state = Uint8Array.from({ length: 256 }, (_, i) => i);
  const swap = (i: number, j: number): number => {
    const a = state[i]!;
    const b = state[j]!;
    state[i] = b;
    state[j] = a;
    return a + b & 255;
  };
  for (let i = 0, j = 0; i < 256; i++) {
    j = j + state[i]! + key[i % key.length]! & 255;
    swap(i, j);
  }
  const output = new Uint8Array(data.length);
  for (let n = 0, i = 0, j = 0; n < data.length; n++) {
    i = i + 1 & 255;
    j = j + state[i]! & 255;
    output[n] = data[n]! ^ state[swap(i, j)]!;
  }
  return output;
}

function createRandomBytes(length: number): Uint8Array {
  return crypto.getRandomValues(new Uint8Array(length));
}

function hasSamePrefix(a: Uint8Array, b: Uint8Array, length: number): boolean {
  return b.length >= length && a.subarray(0, length).every((byte, i) => byte === b[i]);
}

/** The key of an encrypted file, and how its strings and streams use it. */
export class SecurityHandler {
  constructor(
    /** The `Encrypt` dictionary. */
    readonly dict: Dict,
    readonly key: Uint8Array,
    readonly strings: Method,
    readonly streams: Method,
    readonly coversMetadata: boolean,
    /** Of its crypt filters, by name. */
    readonly methods: ReadonlyMap<string, Method> = new Map(),
    /** Returns false if the user password is empty, so that anyone can open the file. */
    readonly requiresPassword: () => boolean = () => true,
  ) {}

  /** `P` as revision 3 and later define it. */
  get permissions(): number {
    const flags = Number(this.dict.get("P") ?? 0) | 0;
    // Revision 2 has four bits, each of which also stands for a later, narrower one.
    const narrowFlags = this.dict.get("R") === 2
      ? (flags & 0x20) << 3 | (flags & 0x10) << 5 | (flags & 0x08) << 7 | (flags & 0x04) << 9
      : flags & 0xf00;
    return ALL_PERMISSIONS & ~PERMISSION_BITS | flags & 0x3c | narrowFlags;
  }

  #deriveObjectKey(method: Method, { id, generation }: Ref): Uint8Array {
    if (method === "AESV3") return this.key;
    const salt = Uint8Array.of(id, id >> 8, id >> 16, generation, generation >> 8);
    const hash = digest(
      "md5",
      concatBytes([this.key, salt, fromLatin1(method === "V2" ? "" : "sAlT")]),
    );
    return hash.subarray(0, method === "V2" ? this.key.length + 5 : 16);
  }

  decrypt(method: Method, ref: Ref, data: Uint8Array): Uint8Array {
    if (method === "None") return data;
    if (method === "V2") return rc4(this.#deriveObjectKey(method, ref), data);
    if (data.length < 32) return EMPTY_BYTES;
    const key = this.#deriveObjectKey(method, ref);
    const plain = runAesCbc(
      "decrypt",
      key,
      data.subarray(16, data.length & ~15),
      data.slice(0, 16),
    );
    const padding = plain.at(-1)!;
    return padding <= 16 ? plain.subarray(0, plain.length - padding) : plain;
  }

  encrypt(method: Method, ref: Ref, data: Uint8Array): Uint8Array {
    if (method === "None") return data;
    if (method === "V2") return rc4(this.#deriveObjectKey(method, ref), data);
    const iv = createRandomBytes(16);
    const padding = 16 - data.length % 16;
    const padded = concatBytes([data, new Uint8Array(padding).fill(padding)]);
    return concatBytes([iv, runAesCbc("encrypt", this.#deriveObjectKey(method, ref), padded, iv)]);
  }

  /** How a stream is encrypted. It may name a crypt filter of its own. */
  getStreamMethod(file: Resolver, dict: Dict): Method {
    const type = file.name(dict.get("Type"));
    if (type === "XRef" || (type === "Metadata" && !this.coversMetadata)) return "None";
    const hasOwn = file.name(file.toArray(dict.get("Filter"))[0]) === "Crypt";
    if (!hasOwn && !(type === "EmbeddedFile" && this.dict.has("EFF"))) return this.streams;
    const parameters = file.toArray(dict.get("DecodeParms"))[0];
    const name = file.name(hasOwn ? file.getPath(parameters, "Name") : this.dict.get("EFF"));
    return this.methods.get(name ?? "") ?? "None";
  }
}

/** Algorithm 2.B, or one round of SHA-256 for revision 5. */
function hashPassword(
  revision: number,
  password: Uint8Array,
  salt: Uint8Array,
  user: Uint8Array,
): Uint8Array {
  let hash = digest("sha256", concatBytes([password, salt, user]));
  for (let round = 0, last = 0; revision >= 6 && (round < 64 || last > round - 32); round++) {
    const text = concatBytes(new Array(64).fill(concatBytes([password, hash, user])));
    const mixed = runAesCbc("encrypt", hash.slice(0, 16), text, hash.slice(16, 32));
    const choice = mixed.subarray(0, 16).reduce((sum, byte) => sum + byte, 0) % 3;
    hash = createHasher((["sha256", "sha384", "sha512"] as const)[choice]!).update(mixed).digest();
    last = mixed.at(-1)!;
  }
  return hash.slice(0, 32);
}

function utf8Password(password: string): Uint8Array {
  return new TextEncoder().encode(password).subarray(0, 127);
}

type Entries = Record<"O" | "U" | "OE" | "UE", Uint8Array>;

function deriveAes256Key(
  revision: number,
  { O, U, OE, UE }: Entries,
  password: Uint8Array,
): Uint8Array | undefined {
  for (
    const [check, wrapped, user] of [[U, UE, EMPTY_BYTES], [O, OE, U.subarray(0, 48)]] as const
  ) {
    if (check.length < 48 || wrapped.length < 32) {
      throw createDamageError("its encryption keys are truncated");
    }
    if (!hasSamePrefix(hashPassword(revision, password, check.subarray(32, 40), user), check, 32)) {
      continue;
    }
    const wrappingKey = hashPassword(revision, password, check.subarray(40, 48), user);
    return runAesCbc("decrypt", wrappingKey, wrapped.subarray(0, 32));
  }
  return undefined;
}

/** Algorithms 2, 6 and 7. `tail` is what the hash takes after the password and `O`. */
function deriveLegacyKey(
  revision: number,
  { O, U }: Entries,
  password: Uint8Array,
  { length, id, tail }: { length: number; id: Uint8Array; tail: Uint8Array },
): Uint8Array | undefined {
  const stretched = (parts: Uint8Array[], kept: number): Uint8Array => {
    let hash = digest("md5", concatBytes(parts));
    for (let i = 0; revision >= 3 && i < 50; i++) hash = digest("md5", hash.subarray(0, kept));
    return hash.subarray(0, length);
  };
  // RC4's rounds commute, so one function does and undoes them.
  const rounds = (key: Uint8Array, data: Uint8Array): Uint8Array => {
    for (let i = 0; i < (revision >= 3 ? 20 : 1); i++) {
      data = rc4(key.map((byte) => byte ^ i), data);
    }
    return data;
  };
  const padded = concatBytes([password, PADDING]).subarray(0, 32);
  const owner = O.subarray(0, 32);
  // Writers disagree on how many bytes of the owner's hash are rehashed.
  const users = [padded, ...[16, length].map((kept) => rounds(stretched([padded], kept), owner))];
  const expected = revision >= 3 ? digest("md5", concatBytes([PADDING, id])) : PADDING;
  return users.map((user) => stretched([user, owner, tail], length))
    .find((key) => hasSamePrefix(rounds(key, expected), U, 16));
}

/** Opens a file with its user's or its owner's password, or with none if it needs none. */
export function authenticate(
  file: Resolver,
  dict: Dict,
  id: Uint8Array,
  password: string | undefined,
): SecurityHandler {
  const handler = file.name(dict.get("Filter"));
  const [version = 0, revision = 0, bits = 40, permissions = 0] = ["V", "R", "Length", "P"]
    .map((key) => file.number(dict.get(key)));
  if (handler !== "Standard" || revision < 2 || revision > 6) {
    const description = handler === "Standard"
      ? `revision ${revision}`
      : handler ?? "an unnamed handler";
    throw new PdfReadError(
      "unsupported",
      `it is encrypted by ${description}, which is unsupported`,
    );
  }
  const methods = new Map<string, Method>();
  for (const [name, filter] of file.dict(dict.get("CF")) ?? []) {
    const method = file.name(file.getPath(filter, "CFM")) ?? "None";
    if (!["None", "V2", revision >= 5 ? "AESV3" : "AESV2"].includes(method)) {
      throw new PdfReadError("unsupported", `it is encrypted with ${method}`);
    }
    methods.set(name, method as Method);
  }
  const [strings = "None", streams = "None"] = ["StrF", "StmF"]
    .map((key) => version < 4 ? "V2" : methods.get(file.name(dict.get(key)) ?? ""));
  const coversMetadata = version < 4 || file.resolve(dict.get("EncryptMetadata")) !== false;
  const [O = EMPTY_BYTES, U = EMPTY_BYTES, OE = EMPTY_BYTES, UE = EMPTY_BYTES] = [
    "O",
    "U",
    "OE",
    "UE",
  ]
    .map((key) => file.bytes(dict.get(key)));
  const length = version >= 4
    ? 16
    : version < 2
    ? 5
    : Math.min(16, Math.max(5, bits > 16 ? bits >> 3 : bits | 0));
  const flags = Uint8Array.from([0, 8, 16, 24], (shift) => permissions >> shift);
  const tail = concatBytes([flags, id, new Uint8Array(coversMetadata ? 0 : 4).fill(255)]);
  const deriveKey = (bytes: Uint8Array): Uint8Array | undefined =>
    revision >= 5
      ? deriveAes256Key(revision, { O, U, OE, UE }, bytes)
      : deriveLegacyKey(revision, { O, U, OE, UE }, bytes, { length, id, tail });
  const requiresPassword = (): boolean => streams !== "None" && !deriveKey(EMPTY_BYTES);
  // An unneeded password is ignored, as when one is passed for a whole directory.
  for (const text of new Set([password ?? "", password?.normalize("NFKC") ?? "", ""])) {
    const encodings = [revision < 5 && toPdfDoc(text), utf8Password(text)];
    for (const bytes of encodings.filter((bytes) => bytes instanceof Uint8Array)) {
      const key = deriveKey(bytes);
      if (!key) continue;
      return new SecurityHandler(
        dict,
        key,
        strings,
        streams,
        coversMetadata,
        methods,
        requiresPassword,
      );
    }
  }
  throw password
    ? new PdfReadError("wrong-password", "the password is wrong")
    : new PdfReadError("password-needed", "it is encrypted; give its password");
}

/**
 * AES-256 under a new key. `password` is the owner's too, unless `permissions` restricts something:
 * readers exempt the owner, so the owner password is random then.
 */
export function createSecurityHandler(
  password: string,
  permissions: number = ALL_PERMISSIONS,
): SecurityHandler {
  const userPassword = utf8Password(password.normalize("NFKC"));
  const key = createRandomBytes(32);
  const entries = (bytes: Uint8Array, user: Uint8Array): [Uint8Array, Uint8Array] => {
    const check = createRandomBytes(8);
    const salt = createRandomBytes(8);
    return [
      concatBytes([hashPassword(6, bytes, check, user), check, salt]),
      runAesCbc("encrypt", hashPassword(6, bytes, salt, user), key),
    ];
  };
  const [U, UE] = entries(userPassword, EMPTY_BYTES);
  const [O, OE] = entries(
    permissions === ALL_PERMISSIONS ? userPassword : createRandomBytes(32),
    U,
  );
  const flags = Uint8Array.from([permissions, permissions >> 8, ...new Array(6).fill(255)]);
  const dict = createDict({
    Filter: "Standard",
    V: 5,
    R: 6,
    Length: 256,
    P: permissions,
    CF: createDict({ StdCF: createDict({ CFM: "AESV3", AuthEvent: "DocOpen", Length: 32 }) }),
    StmF: "StdCF",
    StrF: "StdCF",
    O,
    U,
    OE,
    UE,
    Perms: runAesCbc(
      "encrypt",
      key,
      concatBytes([flags, fromLatin1("Tadb"), createRandomBytes(4)]),
    ),
  });
  return new SecurityHandler(dict, key, "AESV3", "AESV3", true);
}
