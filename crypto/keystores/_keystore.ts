// What every kind of keystore gives.

export interface KeyEntry {
  alias: string | undefined;
  /** The key as it is stored, which identifies one key in two files. */
  stored: Uint8Array;
  /** The certificate that the file pairs with it. */
  certificate?: Uint8Array;
  /** Decrypts the key to DER, which the caller wipes. Only the chosen one is opened. */
  open(): Promise<Uint8Array>;
}

export interface Keystore {
  keys: KeyEntry[];
  certificates: Uint8Array[];
}
