import { formatPath } from "../_internal/path.ts";
import { getIssuePath, type Schema, type SchemaResult, validateSync } from "../_internal/schema.ts";
import type { DecodeIssue } from "./codec.ts";

export type Key = string | number;

/** How one codec reads and writes. A reader reports to `decoding`, and its result is then void. */
export interface Shape {
  read(data: unknown, decoding: Decoding): unknown;
  write(value: unknown, encoding: Encoding): unknown;
}

/** The state of one call of `encode`. */
export class Encoding {
  readonly path: Key[] = [];

  at(key: Key, shape: Shape, value: unknown): unknown {
    this.path.push(key);
    const data = shape.write(value, this);
    this.path.pop();
    return data;
  }

  fail(reason: string): never {
    const location = this.path.length === 0 ? "the value" : formatPath(this.path);
    throw new TypeError(`Cannot encode ${location}: ${reason}`);
  }
}

/** The answers of asynchronous schemas, kept from one pass over the data to the next. */
export class Answers {
  pending: Promise<unknown>[] = [];
  #bySchema: Map<Schema, Map<string, SchemaResult<unknown>>> | undefined;

  ask(schema: Schema, data: unknown, path: readonly Key[]): SchemaResult<unknown> {
    const known = this.#bySchema?.get(schema)?.get(JSON.stringify(path));
    if (known) return known;
    const result = schema["~standard"].validate(data);
    if (!(result instanceof Promise)) return result;
    const location = JSON.stringify(path);
    this.#bySchema ??= new Map();
    const byLocation = this.#bySchema.getOrInsertComputed(schema, () => new Map());
    const stored = result.then((answer) => byLocation.set(location, answer));
    // A later schema may throw before anyone awaits this one.
    stored.catch(() => {});
    this.pending.push(stored);
    return { issues: [{ message: "The schema has not answered yet" }] };
  }
}

/** What reading gave, with issues whose paths start where it began. */
export interface Outcome {
  value: unknown;
  issues: DecodeIssue[];
}

/** Ends a pass at once: no alternative may take data that is past the limit. */
export class TooDeep extends Error {}

/** The state of one pass over the data. */
export class Decoding {
  readonly path: Key[] = [];
  readonly issues: DecodeIssue[] = [];
  /** The number of `attempt` calls in progress. */
  attemptDepth = 0;
  readonly #answers: Answers | undefined;
  #outcomes: Map<Shape, Map<unknown, Outcome>> | undefined;

  /** Without `answers`, an asynchronous schema is an error. */
  constructor(answers?: Answers) {
    this.#answers = answers;
  }

  readAll(shape: Shape, data: unknown): unknown {
    try {
      return shape.read(data, this);
    } catch (error) {
      if (!(error instanceof TooDeep)) throw error;
      this.issues.splice(0, Infinity, { message: error.message, path: [] });
    }
  }

  at(key: Key, shape: Shape, data: unknown): unknown {
    this.path.push(key);
    const value = shape.read(data, this);
    this.path.pop();
    return value;
  }

  fail(message: string, below: readonly Key[] = []): undefined {
    this.issues.push({ message, path: [...this.path, ...below] });
  }

  validate(schema: Schema, data: unknown): unknown {
    const result = this.#answers?.ask(schema, data, this.path) ?? validateSync(schema, data);
    if (!result.issues) return result.value;
    if (result.issues.length === 0) this.fail("The schema rejects the value");
    for (const issue of result.issues) this.fail(issue.message, getIssuePath(issue));
  }

  /**
   * Reads without reporting. The outcome is remembered, or nested alternatives would read the same
   * data a number of times that doubles with each level.
   */
  attempt(shape: Shape, data: unknown): Outcome {
    this.#outcomes ??= new Map();
    const byData = this.#outcomes.getOrInsertComputed(shape, () => new Map());
    const known = byData.get(data);
    if (known) return known;
    const start = this.issues.length;
    this.attemptDepth++;
    const value = shape.read(data, this);
    this.attemptDepth--;
    const issues = this.issues.splice(start)
      .map(({ message, path }) => ({ message, path: path.slice(this.path.length) }));
    if (typeof data === "object" && data !== null) byData.set(data, { value, issues });
    return { value, issues };
  }
}
