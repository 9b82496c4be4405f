import { formatValue } from "../../_internal/format_value.ts";
import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import {
  compileLimit,
  compileOrderBy,
  compileWhere,
  formatOperand,
  type RowObject,
} from "./_clauses.ts";
import { Fragment, MAX_PARAMETERS, type MetadataResolver, ParameterList } from "./_fragment.ts";
import {
  type ColumnMetadata,
  formatColumnList,
  type TableMetadata,
} from "../metadata/_table_metadata.ts";
import { isOutOfDomain, type Parameter } from "../codecs/_value_codecs.ts";
import type { Dialect, Statement } from "../dialect/_driver.ts";

const BATCH_ROWS = 200;

export interface FindQuery {
  where?: unknown;
  orderBy?: unknown;
  limit?: number;
  offset?: number;
  select?: unknown;
  include?: unknown;
}

export const SHAPE_OPTIONS = { select: true, include: true } as const;
export const FIND_ONE_OPTIONS = {
  where: true,
  orderBy: true,
  offset: true,
  ...SHAPE_OPTIONS,
} as const;
export const FIND_OPTIONS: OptionNames<FindQuery> = { ...FIND_ONE_OPTIONS, limit: true };
const COUNT_OPTIONS = { where: true } as const;

function hasSameFields(a: readonly ColumnMetadata[], b: readonly ColumnMetadata[]): boolean {
  return a === b || a.length === b.length && a.every((field, i) => field === b[i]);
}

/** Compiles the statements of one table for one dialect. */
export class QueryCompiler {
  readonly #layout: TableMetadata;
  readonly #dialect: Dialect;
  readonly #select: string;
  readonly #whereKey: string;
  readonly #selectByKey: string;
  /** Whether each key column can be compared with a parameter as it is. */
  readonly #hasPlainKey: boolean;
  /** The columns that every insert sets. */
  readonly #requiredFields: ColumnMetadata[];
  /** The columns that an insert sets only if it has a value for them. */
  readonly #generatedFields: ColumnMetadata[];
  readonly #singleRowInsert: string;
  /** The last texts are reused: a new string would be hashed to find its prepared statement. */
  #lastInsert?: { fields: ColumnMetadata[]; rows: number; onConflict: string; text: string };
  #lastConflictClause?: { target: ColumnMetadata[]; provided: ColumnMetadata[]; text: string };

  constructor(layout: TableMetadata, dialect: Dialect) {
    this.#layout = layout;
    this.#dialect = dialect;
    this.#select = `select ${layout.columnList} from ${layout.quoted}`;
    const predicates = layout.primaryKey.map((field, i) =>
      `${field.quoted} = ${formatOperand(field, dialect.formatPlaceholder(i + 1))}`
    );
    this.#hasPlainKey = layout.primaryKey.every(({ quoted, encoding }) =>
      encoding.equated === quoted
    );
    this.#whereKey = ` where ${predicates.join(" and ")}`;
    this.#selectByKey = this.#select + this.#whereKey;
    this.#requiredFields = layout.fields.filter((field) => !field.isFilledByDatabase);
    this.#generatedFields = layout.fields.filter((field) => field.isFilledByDatabase);
    this.#singleRowInsert = this.#formatInsert(this.#requiredFields, 1);
  }

  /** Returns `undefined` for a key that the table cannot hold. */
  get(key: unknown, columnList?: string): Statement | undefined {
    const layout = this.#layout;
    const fields = layout.primaryKey;
    if (fields.length === 0) {
      throw new TypeError(`Cannot get a row of ${layout.name}: it has no primary key; use findOne`);
    }
    const getPart = (field: ColumnMetadata): unknown =>
      fields.length === 1 ? key : (key as RowObject)?.[field.key];
    let parameters: Parameter[];
    try {
      parameters = fields.length === 1
        ? [fields[0]!.encoding.operandCodec.encode(key, fields[0]!.label)]
        : fields.map((field) => field.encoding.operandCodec.encode(getPart(field), field.label));
    } catch (error) {
      if (isOutOfDomain(error)) return undefined;
      throw error;
    }
    if (!this.#hasPlainKey) {
      const where = Object.fromEntries(fields.map((field) => [field.key, getPart(field)]));
      return this.find({ where }, undefined, columnList);
    }
    const text = columnList ? this.#formatSelect(columnList) + this.#whereKey : this.#selectByKey;
    return { text, parameters, resultType: "arrays", readOnly: true, layout };
  }

  find(options: FindQuery, limit: number | undefined, columnList?: string): Statement {
    const select = columnList ? this.#formatSelect(columnList) : this.#select;
    const { where = {}, orderBy, offset } = options;
    return this.#compile(
      "arrays",
      true,
      (bindings) => {
        const order = compileOrderBy(this.#layout, orderBy);
        const keys = limit === undefined || orderBy === undefined ? [] : Object.keys(orderBy!);
        if (keys.length === 1) bindings.pagedField = this.#layout.getField(keys[0]!);
        return select + compileWhere(this.#layout, where, bindings) + order +
          compileLimit(limit, offset, bindings);
      },
    );
  }

  count(options: FindQuery): Statement {
    validateOptions("count rows", options, COUNT_OPTIONS);
    const { where = {} } = options;
    return this.#compile(
      "arrays",
      true,
      (bindings) =>
        `select count(*) from ${this.#layout.quoted}${compileWhere(this.#layout, where, bindings)}`,
    );
  }

  /** `target` is a filter, or `undefined` for every row. */
  update(
    target: { where: unknown } | undefined,
    changes: RowObject,
    resolve: MetadataResolver,
  ): Statement {
    const { quoted, fields } = this.#layout;
    let hasRawSql = false;
    const statement = this.#compile("count", false, (bindings) => {
      const assignments = this.#getProvidedFields(changes).map((field) => {
        const value = changes[field.key];
        if (!(value instanceof Fragment)) {
          return `${field.quoted} = ${bindings.add(field.encode(value))}`;
        }
        hasRawSql = true;
        // The line break ends a comment, which would otherwise swallow the filter.
        const expression = `(${bindings.addFragment(value, resolve)}\n)`;
        return `${field.quoted} = ${field.encoding.wrapExpression?.(expression) ?? expression}`;
      });
      const unchanged = `${fields[0]!.quoted} = ${fields[0]!.quoted}`;
      return `update ${quoted} set ${assignments.join(", ") || unchanged}${
        this.#compileWriteFilter("update", target, bindings)
      }`;
    });
    return hasRawSql ? { ...statement, hasRawSql } : statement;
  }

  delete(target: { where: unknown } | undefined): Statement {
    return this.#compile(
      "count",
      false,
      (bindings) =>
        `delete from ${this.#layout.quoted}${this.#compileWriteFilter("delete", target, bindings)}`,
    );
  }

  /**
   * Returns the statements that insert `rows` in order. Those with the result type "arrays" return
   * the new rows.
   */
  insert(rows: Iterable<RowObject>, onConflict = ""): Statement[] {
    const layout = this.#layout;
    const batchRows = Math.min(BATCH_ROWS, Math.floor(MAX_PARAMETERS / layout.fields.length));
    const batches: {
      fields: ColumnMetadata[];
      rows: number;
      parameters: Parameter[];
      maxSerial: number;
    }[] = [];
    for (const row of rows) {
      const provided = this.#getProvidedFields(row);
      const hasSerial = provided.includes(layout.serial!);
      const extra = this.#generatedFields.filter((field) => provided.includes(field));
      let batch = batches.at(-1);
      const fields = extra.length === 0
        ? this.#requiredFields
        : [...this.#requiredFields, ...extra];
      if (
        !batch || !hasSameFields(batch.fields, fields) || batch.rows === batchRows ||
        fields.length === 0
      ) {
        batch = { fields, rows: 0, parameters: [], maxSerial: 0 };
        batches.push(batch);
      }
      for (const field of fields) {
        batch.parameters.push(
          provided.includes(field) ? field.encode(row[field.key]) : field.encodeDefault(),
        );
      }
      batch.rows++;
      if (hasSerial) batch.maxSerial = Math.max(batch.maxSerial, row[layout.serial!.key] as number);
    }
    const statements: Statement[] = [];
    for (const { fields, rows, parameters, maxSerial } of batches) {
      if (maxSerial > 0 && this.#dialect.advanceSerial) {
        statements.push(this.#dialect.advanceSerial(layout, maxSerial));
      }
      const isPlain = rows === 1 && fields === this.#requiredFields && onConflict === "";
      const text = isPlain ? this.#singleRowInsert : this.#getInsertText(fields, rows, onConflict);
      statements.push({ text, parameters, resultType: "arrays", layout });
    }
    return statements;
  }

  upsert(row: RowObject, on: string | readonly string[] | undefined): Statement[] {
    const layout = this.#layout;
    const target = on === undefined
      ? layout.primaryKey
      : (Array.isArray(on) ? on : [on]).map((key) => layout.getComparableField(key));
    if (target.length === 0) {
      throw new TypeError(`Cannot upsert into ${layout.name}: name a unique column in \`on\``);
    }
    return this.insert([row], this.#getConflictClause(target, this.#getProvidedFields(row)));
  }

  #getConflictClause(target: ColumnMetadata[], provided: ColumnMetadata[]): string {
    const last = this.#lastConflictClause;
    if (last && hasSameFields(last.target, target) && hasSameFields(last.provided, provided)) {
      return last.text;
    }
    // The key and omitted columns are kept. `returning` needs at least one assignment.
    const changed = provided.filter((field) =>
      !field.options.primaryKey && !target.includes(field)
    );
    const assignments = (changed.length > 0 ? changed : target).map(({ quoted }) =>
      `${quoted} = excluded.${quoted}`
    );
    const text = ` on conflict (${formatColumnList(target)}) do update set ${
      assignments.join(", ")
    }`;
    this.#lastConflictClause = { target, provided, text };
    return text;
  }

  #getInsertText(fields: ColumnMetadata[], rows: number, onConflict: string): string {
    const last = this.#lastInsert;
    if (
      last?.rows === rows && last.onConflict === onConflict && hasSameFields(last.fields, fields)
    ) {
      return last.text;
    }
    const text = this.#formatInsert(fields, rows, onConflict);
    this.#lastInsert = { fields, rows, onConflict, text };
    return text;
  }

  #formatSelect(columnList: string): string {
    return `select ${columnList} from ${this.#layout.quoted}`;
  }

  #formatInsert(fields: ColumnMetadata[], rows: number, onConflict = ""): string {
    const { quoted, columnList } = this.#layout;
    if (fields.length === 0) return `insert into ${quoted} default values returning ${columnList}`;
    let position = 0;
    const tuples = Array.from(
      { length: rows },
      () => `(${fields.map(() => this.#dialect.formatPlaceholder(++position)).join(", ")})`,
    );
    return `insert into ${quoted} (${formatColumnList(fields)}) values ${
      tuples.join(", ")
    }${onConflict} returning ${columnList}`;
  }

  /**
   * Returns the columns that `row` has values for. An unknown key throws, since its value would be
   * lost.
   */
  #getProvidedFields(row: RowObject): ColumnMetadata[] {
    if (typeof row !== "object" || row === null) {
      throw new TypeError(
        `Cannot write ${formatValue(row)} to ${this.#layout.name}: expected an object`,
      );
    }
    const fields: ColumnMetadata[] = [];
    for (const key of Object.keys(row)) {
      if (row[key] === undefined) continue;
      const field = this.#layout.getField(key);
      if (field.encoding.isGenerated) {
        throw new TypeError(
          `Cannot write to ${field.label}: the database generates the column; omit it`,
        );
      }
      fields.push(field);
    }
    return fields;
  }

  #compileWriteFilter(
    action: string,
    target: { where: unknown } | undefined,
    bindings: ParameterList,
  ): string {
    if (!target) return "";
    const clause = compileWhere(this.#layout, target.where, bindings);
    if (clause !== "") return clause;
    throw new TypeError(
      `Cannot ${action} rows of ${this.#layout.name}: the filter is empty; use ${action}All for every row`,
    );
  }

  #compile(
    resultType: Statement["resultType"],
    readOnly: boolean,
    write: (bindings: ParameterList) => string,
  ): Statement {
    const bindings = new ParameterList(this.#dialect);
    return {
      text: write(bindings),
      parameters: bindings.values,
      resultType,
      readOnly,
      layout: this.#layout,
    };
  }
}
