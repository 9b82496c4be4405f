import { formatValue, getErrorMessage } from "../_internal/format_value.ts";
import { HttpError } from "../_internal/http_error.ts";
import { inspect } from "../_internal/runtime/host.ts";
import type { Context } from "./types.ts";

/** A 404 that the app's `notFound` handles, if it has one. */
export class NotFoundError extends HttpError {
  constructor(path: string) {
    super(404, `Cannot find ${formatValue(path)}`);
  }
}

export function createErrorResponse(error: unknown, debug: boolean): Response {
  const known = error instanceof HttpError ? error : undefined;
  const status = known?.status ?? 500;
  const message = known?.message ?? (debug ? getErrorMessage(error) : "Internal Server Error");
  const stack = debug && status >= 500 ? inspect(error) : undefined;
  return Response.json(
    { status, message, issues: known?.issues, stack },
    { status, headers: known?.headers },
  );
}

export function logError(error: unknown, c: Context): void {
  // The path is an argument, since its escapes would be read as a format.
  console.error("%s %s failed:", c.request.method, c.path, error);
}
