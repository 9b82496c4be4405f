import { type Command, toPrintable, UsageError } from "@plinth/std/cli";

export function addVerify(app: Command): void {
  app.command({
    name: "verify",
    description: "Check a file's signature",
    details: "The exit code is 0 if the signature is valid, and 1 if not.",
    arguments: {
      file: { type: "string", required: true, description: "The file, or - for standard input" },
    },
    options: {
      key: {
        type: "string",
        short: "k",
        required: true,
        valueName: "PUB",
        description: "The ECDSA public key, or a certificate, in PEM or DER",
      },
      signature: {
        type: "string",
        short: "s",
        valueName: "SIG",
        description: "The signature; ECDSA's is in DER (default: FILE.sig)",
      },
      hash: {
        type: "string",
        choices: ["SHA-1", "SHA-224", "SHA-256", "SHA-384", "SHA-512"],
        valueName: "NAME",
        description: "The hash (default: by the curve's size, or SHA-256 for RSA)",
      },
    },
    async run(context): Promise<void> {
      const { args: { file }, options, signal } = context;
      if (file === "-" && options.signature === undefined) {
        throw new UsageError("Standard input needs --signature");
      }
      const [{ loadVerifier }, { readParts: partsOf, readSmallFile }] = await Promise.all([
        import("../shared/_key_files.ts"),
        import("../shared/_signed_files.ts"),
      ]);
      const key = await loadVerifier(options.key);
      const path = options.signature ?? `${file}.sig`;
      const signature = await readSmallFile(path, "signature");
      const parts = partsOf(file, "Verifying", context);
      if (await key.verifyStream(parts, signature, { hash: options.hash, signal })) {
        return context.print(`${toPrintable(file)}: the signature is valid`);
      }
      // An RSA signature is a bare number of 128, 256, 384 or 512 bytes.
      const reason = signature[0] === 0x30 || signature.length > 0 && signature.length % 128 === 0
        ? "the file has changed, or was signed with another key or --hash"
        : `${path} is no signature in DER`;
      throw new Error(`${file}: the signature is not valid; ${reason}`);
    },
  });
}
