import { type Command, toPrintable } from "@plinth/std/cli";

export function addKeygen(app: Command): void {
  app.command({
    name: "keygen",
    description: "Create an ECDSA key pair, or a keystore with a certificate",
    details:
      "Only you can read the private key. The public key goes beside it, in KEY.pub, or the certificate in KEY.crt. No file is ever replaced.",
    options: {
      out: {
        type: "string",
        short: "o",
        required: true,
        valueName: "KEY",
        description: "The private key's file, or the keystore's",
      },
      curve: {
        type: "string",
        choices: [
          "P-256",
          "P-384",
          "P-521",
          "secp256k1",
          "prime256v1",
          "secp256r1",
          "secp384r1",
          "secp521r1",
        ],
        conflicts: "algorithm",
        valueName: "NAME",
        description: "P-256, P-384, P-521 or secp256k1 (default: P-256)",
      },
      certificate: {
        type: "string",
        valueName: "NAME",
        description: "Write a PKCS#12 keystore, with a self-signed certificate in this name",
      },
      algorithm: {
        type: "string",
        choices: ["P-256", "P-384", "RSA-2048", "RSA-3072", "RSA-4096"],
        valueName: "NAME",
        description: "The kind of key; RSA needs --certificate (default: P-256)",
      },
      days: {
        type: "integer",
        description: "For how long the certificate is valid (default: 10000)",
      },
      alias: {
        type: "string",
        description: "The key's name in the keystore (default: the certificate's)",
      },
      encrypt: {
        type: "boolean",
        description: "Insist on a passphrase, and use it for a PEM key too",
      },
      passphrase: {
        type: "string",
        env: "PLINTH_PASSPHRASE",
        description: "Protects the keystore; other users can see a flag, so prefer the variable",
      },
    },
    async run({ options, print, ask }): Promise<void> {
      const { writeKey } = await import("./_write_keys.ts");
      for (const line of await writeKey(options, ask)) print(toPrintable(line));
    },
  });
}
