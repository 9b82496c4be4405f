import { getErrorMessage } from "../_internal/format_value.ts";

/** Why a context ended when it was canceled. Its `cause` is the reason given, if any. */
export class CanceledError extends Error {
  /** The name of the class. */
  override readonly name = "CanceledError";

  /** Creates the error for a reason. */
  constructor(reason?: unknown) {
    const isSpecified = reason !== undefined;
    super(
      `The context was canceled${isSpecified ? `: ${getErrorMessage(reason)}` : ""}`,
      isSpecified ? { cause: reason } : {},
    );
  }
}

/** Why a context ended when its time ran out. */
export class DeadlineExceededError extends Error {
  /** The name of the class. */
  override readonly name = "DeadlineExceededError";

  /** Creates the error. */
  constructor(options?: ErrorOptions) {
    super("The context's deadline has passed", options);
  }
}
