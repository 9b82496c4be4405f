import { DerError } from "../asn1/_der_reader.ts";
import { KeyError } from "../key_error.ts";

export type VerificationCode = "altered" | "malformed" | "unsupported" | "untrusted";

/** Why a signature fails. `message` is a clause whose subject is the signature: "it lacks…". */
export class VerificationError extends Error {
  constructor(readonly code: VerificationCode, message: string, options?: ErrorOptions) {
    super(message, options);
  }
}

/** Converts the errors that bad input causes, and rethrows any other. */
export function toVerificationError(cause: unknown): VerificationError {
  if (cause instanceof VerificationError) return cause;
  if (cause instanceof KeyError && cause.reason === "unsupported") {
    return new VerificationError("unsupported", `its key is unsupported: ${cause.message}`, {
      cause,
    });
  }
  if (cause instanceof DerError || cause instanceof KeyError) {
    return new VerificationError("malformed", `it is malformed: ${cause.message}`, { cause });
  }
  throw cause;
}
