// A form or a query cannot tell one value from a list of one, and Standard Schema has no way to ask
// which is expected. So a single value that the schema rejects is offered again as a list.
import { getIssuePath, type Schema, type SchemaResult } from "../../_internal/schema.ts";
import { convertFormToObject } from "./_form.ts";

/** A schema that stops at its first issue reveals one list in each round. */
const MAX_ROUNDS = 16;

/** The fields that are rejected as a whole, and not for one of their items. */
function listRejectedFields({ issues = [] }: SchemaResult<unknown>): Set<string> {
  return new Set(
    issues.map(getIssuePath).flatMap((path) => path.length === 1 ? String(path[0]) : []),
  );
}

export async function validateFields(
  schema: Schema,
  form: FormData | URLSearchParams,
): Promise<SchemaResult<unknown>> {
  const fields = convertFormToObject(form);
  const listNames = new Set<string>();
  const triedNames = new Set<string>();
  const validate = () =>
    schema["~standard"].validate(
      Object.fromEntries(
        Object.entries(fields).map((
          [name, value],
        ) => [name, listNames.has(name) ? [value] : value]),
      ),
    );
  let result = await validate();
  for (let round = 0; round < MAX_ROUNDS && result.issues; round++) {
    const candidates = [...listRejectedFields(result)].filter((name) =>
      Object.hasOwn(fields, name) && !Array.isArray(fields[name]) && !triedNames.has(name)
    );
    if (candidates.length === 0) break;
    for (const name of candidates) {
      triedNames.add(name);
      listNames.add(name);
    }
    const retried = await validate();
    // A field that is rejected both ways keeps the issue of what the client sent.
    const rejected = listRejectedFields(retried).intersection(new Set(candidates));
    for (const name of rejected) listNames.delete(name);
    if (rejected.size < candidates.length) {
      result = rejected.size === 0 ? retried : await validate();
    }
  }
  return result;
}
