import { type Command, toPrintable, UsageError } from "@plinth/std/cli";
import { protectInputs } from "../shared/_paths.ts";

export function addSign(app: Command): void {
  app.command({
    name: "sign",
    description: "Sign a file with an ECDSA key, or the key of a keystore",
    details: "The signature is as `openssl dgst -verify` reads it.",
    arguments: {
      file: { type: "string", required: true, description: "The file, or - for standard input" },
    },
    options: {
      key: {
        type: "string",
        short: "k",
        required: true,
        valueName: "KEY",
        description: "The private key in PEM or DER, or a PKCS#12 or JKS keystore",
      },
      out: {
        type: "string",
        short: "o",
        valueName: "SIG",
        description: "The signature's file (default: FILE.sig)",
      },
      hash: {
        type: "string",
        choices: ["SHA-224", "SHA-256", "SHA-384", "SHA-512"],
        valueName: "NAME",
        description: "The hash (default: by the curve's size, or SHA-256 for RSA)",
      },
      passphrase: {
        type: "string",
        env: "PLINTH_PASSPHRASE",
        description: "The key's passphrase; other users can see a flag, so prefer the variable",
      },
      alias: { type: "string", description: "Which key of the keystore (default: the only one)" },
      keyPassphrase: {
        type: "string",
        env: "PLINTH_KEY_PASSPHRASE",
        description: "That key's own passphrase, where it differs from the keystore's",
      },
    },
    async run(context): Promise<void> {
      const { args: { file }, options, signal } = context;
      if (file === "-" && options.out === undefined) {
        throw new UsageError("Standard input needs --out");
      }
      const [{ loadSigner }, { readParts: partsOf }, { parseDescriptorPath, writeFileAtomic }] =
        await Promise
          .all([
            import("../shared/_key_files.ts"),
            import("../shared/_signed_files.ts"),
            import("../../_internal/files/write_file.ts"),
          ]);
      const out = options.out ?? `${file}.sig`;
      await protectInputs("The signature", out, [file, options.key]);
      using key = await loadSigner(options.key, options, context.ask);
      const signature = await key.signStream(partsOf(file, "Signing", context), {
        hash: options.hash,
        signal,
      });
      await writeFileAtomic(out, signature);
      if (parseDescriptorPath(out) !== 1) context.print(`Wrote ${toPrintable(out)}`);
    },
  });
}
