import { getIssuePath, type SchemaResult } from "../../_internal/schema.ts";
import type { DocumentModel } from "./_document_model.ts";

/** A schema's value, or its issues as one error. Only an error needs the model. */
export function unwrapSchemaResult<Output>(
  result: SchemaResult<Output>,
  model: () => DocumentModel,
): Output {
  if (!result.issues) return result.value;
  const issues = result.issues.length > 0
    ? result.issues
    : [{ message: "schema validation failed" }];
  const errors = issues.map((issue) => ({
    code: "ERR_INVALID_VALUE" as const,
    message: issue.message,
    keys: getIssuePath(issue),
  }));
  throw model().createError(errors);
}
