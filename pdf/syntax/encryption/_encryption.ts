// Encryption for `PdfWriter`. The ciphers load only for a file with a password.

export interface Encryption {
  /** The entries that the trailer gains, in PDF's syntax. */
  readonly trailer: string;
  encrypt(bytes: Uint8Array): Uint8Array;
}

/** The standard truncates a longer password. */
const MAX_PASSWORD_BYTES = 127;

export function validatePassword(password: string): string {
  if (typeof password !== "string") {
    throw new TypeError(
      `Cannot use password: \`password\` must be a string, received a value of type ${typeof password}`,
    );
  }
  const { length } = new TextEncoder().encode(password.normalize("NFKC"));
  if (length > 0 && length <= MAX_PASSWORD_BYTES) return password;
  throw new RangeError(
    `Cannot encrypt PDF: \`password\` must have 1 to ${MAX_PASSWORD_BYTES} bytes, received ` +
      `${length} bytes`,
  );
}

export async function createEncryption(password: string): Promise<Encryption> {
  const [{ createSecurityHandler }, { formatObject }, { Ref }] = await Promise.all([
    import("./_security_handler.ts"),
    import("../objects/_formatting.ts"),
    import("../objects/_objects.ts"),
  ]);
  const security = createSecurityHandler(password);
  const id = crypto.getRandomValues(new Uint8Array(16));
  return {
    trailer: `/Encrypt${formatObject(security.dict)}/ID${formatObject([id, id])}`,
    // AES-256 has one key for all objects.
    encrypt: (bytes) => security.encrypt("AESV3", new Ref(0), bytes),
  };
}
