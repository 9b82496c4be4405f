// The types are written out, since the documentation of a public type cannot point into npm.
// A test holds them to those of `@standard-schema/spec`.

/** Any [Standard Schema](https://standardschema.dev), such as one of zod, valibot or arktype. */
export interface Schema<Output = unknown> {
  /** Where the standard puts its members. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>;
    readonly types?: { readonly input: unknown; readonly output: Output } | undefined;
  };
}

/** A validation result: a value, or the issues. */
export type SchemaResult<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | {
    readonly issues: readonly {
      readonly message: string;
      readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
    }[];
  };

/** The type of the values that the schema `S` gives. */
export type OutputOf<S extends Schema> = NonNullable<S["~standard"]["types"]>["output"];

export type SchemaIssue = NonNullable<SchemaResult<unknown>["issues"]>[number];

/** Validates for a synchronous call, which has no way to wait for an asynchronous schema. */
export function validateSync<Output>(schema: Schema<Output>, value: unknown): SchemaResult<Output> {
  const result = schema["~standard"].validate(value);
  if (result instanceof Promise) {
    // Nobody awaits it, so its rejection would end the process.
    result.catch(() => {});
    throw new TypeError(
      "Cannot validate: the schema answered with a promise; use a synchronous schema here",
    );
  }
  return result;
}

/** An issue's path as plain keys, whichever of the standard's two forms the library uses. */
export function getIssuePath(issue: SchemaIssue): (string | number)[] {
  return Array.from(issue.path ?? [], (segment) => {
    const key = typeof segment === "object" ? segment.key : segment;
    return typeof key === "number" ? key : String(key);
  });
}
