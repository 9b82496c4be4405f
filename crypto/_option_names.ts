// The option names that each public function accepts.
import type { OptionNames } from "../_internal/validation.ts";
import type * as Options from "./options.ts";

export const CURVE_OPTIONS: OptionNames<Options.CurveOptions> = { curve: true };
export const SIGNATURE_OPTIONS: OptionNames<Options.SignatureOptions> = {
  hash: true,
  format: true,
  lowS: true,
};
export const STREAM_OPTIONS: OptionNames<Options.StreamOptions> = {
  ...SIGNATURE_OPTIONS,
  signal: true,
  onProgress: true,
};
export const DECRYPT_OPTIONS: OptionNames<Options.DecryptOptions> = {
  passphrase: true,
  maxIterations: true,
};
export const PRIVATE_KEY_OUTPUT_OPTIONS: OptionNames<Options.PrivateKeyOutput> = {
  format: true,
  passphrase: true,
};
export const POINT_OPTIONS: OptionNames<Options.PointFormat> = { compressed: true };
export const PASSWORD_OPTIONS: OptionNames<Options.PasswordOptions> = {
  memoryKiB: true,
  iterations: true,
  maxMemoryKiB: true,
  maxWork: true,
};
export const CERTIFICATE_VERIFY_OPTIONS: OptionNames<Options.CertificateVerifyOptions> = {
  hash: true,
  pssSaltLength: true,
};
