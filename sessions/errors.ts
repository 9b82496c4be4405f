import { getErrorMessage } from "../_internal/format_value.ts";
import { HttpError } from "../_internal/http_error.ts";

/**
 * There is no session to write to: it has expired, another request has ended it, or it has no data.
 * Unless it is caught, the client gets a 409.
 */
export class SessionEndedError extends HttpError {
  /** The name of the class. */
  override readonly name = "SessionEndedError";

  /** Creates the error. */
  constructor() {
    super(409, "Cannot write to the session: it has ended, or has no data; sign in again");
  }

  /** Returns the 409 response. Hono calls this method on the errors that it catches. */
  getResponse(): Response {
    const { status, message } = this;
    return Response.json({ status, message }, { status });
  }
}

/** The store failed, or holds a record that this release cannot read. */
export class SessionStoreError extends Error {
  /** The name of the class. */
  override readonly name = "SessionStoreError";

  /** Creates the error for what the store threw. */
  constructor(cause: unknown) {
    const reason = isOwnTransaction(cause)
      ? "the call is inside a transaction of the store's own database; make it after the transaction"
      : getErrorMessage(cause);
    super(`Cannot use the session store: ${reason}`, { cause });
  }
}

/** Returns true for the error of `db` when it is used inside its own transaction. */
export function isOwnTransaction(cause: unknown): boolean {
  return (cause as { code?: unknown } | undefined)?.code === "ERR_OWN_TRANSACTION";
}
