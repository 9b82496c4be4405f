import { formatValue } from "../../_internal/format_value.ts";
import type { ColumnMetadata, TableMetadata } from "../metadata/_table_metadata.ts";
import { getFirstKeyword, resolveEmptyLists } from "../dialect/_sql_text.ts";
import type { Parameter } from "../codecs/_value_codecs.ts";
import type { BoundParameter, Dialect, Statement } from "../dialect/_driver.ts";
import type { Sql } from "../statement.ts";

/** SQLite's limit, enforced on both engines. */
export const MAX_PARAMETERS = 32_766;

const TRANSACTION_WORDS = [
  "begin",
  "start",
  "commit",
  "end",
  "rollback",
  "abort",
  "savepoint",
  "release",
];

/** A table's name, or a value of one of its columns, whose form depends on the real table. */
export class TableBoundValue {
  constructor(
    readonly definition: TableMetadata,
    /** The column's key. Without it, this stands for the table's name. */
    readonly key?: string,
    readonly value?: unknown,
  ) {}
}

/** Returns the bound metadata of a definition, of which the columns `keys` must be usable. */
export type MetadataResolver = (definition: TableMetadata, keys: string[]) => TableMetadata;

/** Only instances count as SQL, so data that looks like one stays a value. */
export class Fragment implements Sql {
  readonly strings: string[];
  readonly values: (Parameter | TableBoundValue)[] = [];

  constructor(text: string) {
    this.strings = [text];
  }

  /** The definitions that must be bound before the fragment can run. */
  listDefinitions(): TableMetadata[] {
    return this.values.filter((value) => value instanceof TableBoundValue).map(({ definition }) =>
      definition
    );
  }

  addText(text: string): void {
    this.strings[this.strings.length - 1] += text;
  }

  addValue(value: Parameter | TableBoundValue): void {
    this.values.push(value);
    this.strings.push("");
  }

  addFragment({ strings, values }: Fragment): void {
    for (const [i, text] of strings.entries()) {
      this.addText(text);
      if (i < values.length) this.addValue(values[i]!);
    }
  }
}

/** The parameters of a statement that is being compiled. */
export class ParameterList {
  readonly values: BoundParameter[] = [];
  readonly dialect: Dialect;
  /** The only column that a query with a limit is ordered by. */
  pagedField: ColumnMetadata | undefined;

  constructor(dialect: Dialect) {
    this.dialect = dialect;
  }

  /** Adds a parameter, and returns its placeholder. */
  add(value: BoundParameter): string {
    if (this.values.length < MAX_PARAMETERS) {
      return this.dialect.formatPlaceholder(this.values.push(value));
    }
    throw new RangeError(
      `Cannot run a statement with more than ${MAX_PARAMETERS} values: split it into several statements`,
    );
  }

  /** Adds the fragment's parameters, and returns its SQL with placeholders. */
  addFragment({ strings, values }: Fragment, resolve: MetadataResolver): string {
    const format = (value: Parameter | TableBoundValue): string => {
      if (!(value instanceof TableBoundValue)) {
        return this.dialect.castParameter(this.add(value), value);
      }
      const { definition, key } = value;
      if (key === undefined) return resolve(definition, []).quoted;
      const encoded = resolve(definition, [key]).getField(key).encode(value.value);
      return this.dialect.castParameter(this.add(encoded), encoded);
    };
    return resolveEmptyLists(
      strings.reduce((text, next, i) => text + format(values[i - 1]!) + next),
    );
  }
}

export function assertFragment(source: Sql): asserts source is Fragment {
  if (source instanceof Fragment) return;
  throw new TypeError(
    `Cannot run ${
      typeof source === "string" ? "a string" : formatValue(source)
    }: write the statement as sql\`…\``,
  );
}

export function compileRawStatement(
  source: Fragment,
  dialect: Dialect,
  resultType: Statement["resultType"],
  resolve: MetadataResolver,
): Statement {
  const bindings = new ParameterList(dialect);
  const text = bindings.addFragment(source, resolve);
  const word = getFirstKeyword(text);
  if (TRANSACTION_WORDS.includes(word)) {
    throw new TypeError(
      `Cannot run "${word}": other requests share the connection; use transaction()`,
    );
  }
  return {
    text,
    parameters: bindings.values,
    resultType,
    readOnly: word === "select",
    hasRawSql: true,
  };
}
