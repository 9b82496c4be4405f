import { formatValue } from "../../_internal/format_value.ts";
import { isPlainObject } from "../../_internal/objects.ts";
import { FILTER_OPERATORS, isTainted } from "../../_internal/taint.ts";
import { validateInteger } from "../../_internal/validation.ts";
import type { ParameterList } from "./_fragment.ts";
import type { ColumnMetadata, TableMetadata } from "../metadata/_table_metadata.ts";
import { CODECS, isOutOfDomain, type Parameter } from "../codecs/_value_codecs.ts";
import { subMilliseconds } from "../codecs/_iso_date.ts";

export type RowObject = Record<string, unknown>;

const MAX_DEPTH = 32;
const COMPARISONS = new Map([["gt", ">"], ["gte", ">="], ["lt", "<"], ["lte", "<="]]);

function throwInvalidFilter(subject: string, reason: string): never {
  throw new TypeError(`Cannot filter by ${subject}: ${reason}`);
}

function encodeOperand(field: ColumnMetadata, value: unknown): Parameter {
  if (field.type === "json") {
    throwInvalidFilter(field.label, "a JSON column can only be compared with null; use sql");
  }
  return field.encoding.operandCodec.encode(value, field.label);
}

/** Returns `undefined` for a value that equals no row's, such as "abc" for a UUID. */
function encodeIfStorable(field: ColumnMetadata, value: unknown): Parameter | undefined {
  try {
    return encodeOperand(field, value);
  } catch (error) {
    // An unknown member of an enum is a TypeError, since it is usually a mistake in the program.
    if (error instanceof RangeError && isOutOfDomain(error)) return undefined;
    throw error;
  }
}

export function formatOperand(
  { encoding: { operandType } }: ColumnMetadata,
  placeholder: string,
): string {
  return operandType ? `cast(${placeholder} as ${operandType})` : placeholder;
}

/** Returns an indexable predicate that covers `low` to `high`, followed by "and". */
function formatRangePredicate(
  field: ColumnMetadata,
  low: number,
  high: number,
  bindings: ParameterList,
): string {
  const { quoted, encoding } = field;
  if (!encoding.getRanges) return "";
  const predicates = encoding.getRanges(low, high).map(([from, to]) =>
    [
      ...from === undefined ? [] : [`${quoted} >= ${bindings.add(from)}`],
      ...to === undefined ? [] : [`${quoted} <= ${bindings.add(to)}`],
    ].join(" and ") || "1 = 1"
  );
  return `(${predicates.join(" or ")}) and `;
}

/** Like {@linkcode formatRangePredicate}, for the rows that equal one of `values`. */
function formatLookupPredicate(
  field: ColumnMetadata,
  values: unknown[],
  bindings: ParameterList,
): string {
  const { quoted, encoding: { equated, getLookupKeys, getRanges } } = field;
  if (equated === quoted) return "";
  if (getLookupKeys) {
    return `${
      formatListPredicate(field, bindings.add(values.flatMap(getLookupKeys)), true, bindings)
    } and `;
  }
  if (!getRanges) return "";
  const numbers = values.map((value) => Number(encodeOperand(field, value)));
  return formatRangePredicate(field, Math.min(...numbers), Math.max(...numbers), bindings);
}

/** Tests a column against the list parameter `mark`, which holds operands, or else lookup keys. */
export function formatListPredicate(
  field: ColumnMetadata,
  placeholder: string,
  isLookup: boolean,
  bindings: ParameterList,
): string {
  const { quoted, encoding: { equated, operandType, hasBinaryLookupKeys } } = field;
  const isBinary = isLookup ? hasBinaryLookupKeys : field.type === "blob";
  return bindings.dialect.formatInList(
    isLookup ? quoted : equated,
    placeholder,
    isBinary ? "blob" : operandType,
  );
}

/** SQL's `in` is unknown if an operand is null, so null gets a separate predicate. */
function compileInList(
  field: ColumnMetadata,
  values: unknown,
  negated: boolean,
  bindings: ParameterList,
): string {
  if (!Array.isArray(values)) {
    throwInvalidFilter(field.label, `expected an array, received ${formatValue(values)}`);
  }
  const includesNull = values.includes(null);
  const { quoted, options, encoding: { equated } } = field;
  // In a negated test, a value that no row can have would match every row, so it stays an error.
  const storable = Array.from(values).filter((value) =>
    value !== null && (negated || encodeIfStorable(field, value) !== undefined)
  );
  if (storable.length === 0) {
    return includesNull ? `${quoted} is ${negated ? "not " : ""}null` : `${Number(negated)} = 1`;
  }
  const lookup = negated ? "" : formatLookupPredicate(field, storable, bindings);
  const placeholders = storable.map((value) =>
    formatOperand(field, bindings.add(encodeOperand(field, value)))
  );
  const predicate = `${lookup}${equated} ${negated ? "not " : ""}in (${placeholders.join(", ")})`;
  return options.nullable && includesNull !== negated
    ? `(${predicate} or ${quoted} is null)`
    : predicate;
}

function compileComparison(
  field: ColumnMetadata,
  operator: string,
  value: unknown,
  bindings: ParameterList,
): string {
  const { compared, precise, getRanges } = field.encoding;
  const operand = encodeOperand(field, value);
  const bound = getRanges ? Number(operand) : 0;
  const range = operator.startsWith(">")
    ? formatRangePredicate(field, bound, Infinity, bindings)
    : formatRangePredicate(field, -Infinity, bound, bindings);
  const placeholder = formatOperand(field, bindings.add(operand));
  // The next page must start after the row that the Date was read from, within its millisecond too.
  const [time, microseconds] =
    precise && bindings.pagedField === field && subMilliseconds.get(value as Date) || [];
  if (time === undefined || time !== Number(value)) {
    return `${range}${compared} ${operator} ${placeholder}`;
  }
  return `${range}${precise} ${operator} cast(${placeholder} as timestamptz) + ` +
    `cast(${bindings.add(microseconds!)} as int4) * interval '1 microsecond'`;
}

function compileCondition(
  field: ColumnMetadata,
  operator: string,
  value: unknown,
  bindings: ParameterList,
): string {
  const { quoted, label } = field;
  if (value === undefined) {
    throwInvalidFilter(label, "the value is undefined; pass null, or omit the key");
  }
  switch (operator) {
    case "eq": {
      if (value === null) return `${quoted} is null`;
      const operand = encodeIfStorable(field, value);
      if (operand === undefined) return "0 = 1";
      const { equated } = field.encoding;
      const lookup = equated === quoted ? "" : formatLookupPredicate(field, [value], bindings);
      return `${lookup}${equated} = ${formatOperand(field, bindings.add(operand))}`;
    }
    case "ne":
      return compileInList(field, [value], true, bindings);
    case "in":
    case "notIn":
      return compileInList(field, value, operator === "notIn", bindings);
    case "like":
    case "ilike": {
      if (field.codec.storage !== "text") {
        throwInvalidFilter(label, `${operator} is for text columns`);
      }
      const pattern = CODECS.text.encode(value, label) as string;
      if (pattern.replace(/\\./gs, "").endsWith("\\")) {
        throwInvalidFilter(label, "the pattern ends in an unescaped \\; double it");
      }
      const bind = (text: string): string => bindings.add(text);
      return bindings.dialect.formatLike(
        field.encoding.compared,
        pattern,
        operator === "ilike",
        bind,
      );
    }
  }
  const sign = COMPARISONS.get(operator) ??
    throwInvalidFilter(
      label,
      `unknown operator ${formatValue(operator)}; expected one of ${
        [...FILTER_OPERATORS].join(", ")
      }`,
    );
  return compileComparison(field, sign, value, bindings);
}

/** Compiles a filter to predicates. An empty list matches every row. */
function compilePredicates(
  layout: TableMetadata,
  filter: unknown,
  bindings: ParameterList,
  depth: number,
): string[] {
  if (!isPlainObject(filter)) {
    throwInvalidFilter(formatValue(filter), "expected an object, such as { id: 1 }");
  }
  if (depth > MAX_DEPTH) {
    throw new RangeError(`Cannot filter: and and or nest deeper than ${MAX_DEPTH} levels`);
  }
  const predicates: string[] = [];
  for (const key of Object.keys(filter)) {
    const value = filter[key];
    if (key === "and" || key === "or") {
      if (!Array.isArray(value)) {
        throwInvalidFilter(key, `expected an array of filters, received ${formatValue(value)}`);
      }
      const parts = Array.from(
        value,
        (part) => compilePredicates(layout, part, bindings, depth + 1).join(" and "),
      );
      if (key === "and") predicates.push(...parts.filter((part) => part !== ""));
      else if (parts.includes("")) {
        throwInvalidFilter("or", "one of its filters is empty, and would match every row");
      } else predicates.push(parts.length === 0 ? "0 = 1" : `(${parts.join(" or ")})`);
      continue;
    }
    const field = layout.getField(key);
    if (!isPlainObject(value) || (field.type === "json" && !("eq" in value || "ne" in value))) {
      predicates.push(compileCondition(field, "eq", value, bindings));
      continue;
    }
    if (isTainted(value)) {
      const message =
        `Cannot filter by ${field.label}: expected a value, received an object from ` +
        "a request body; validate the body with c.json(schema)";
      throw Object.assign(new TypeError(message), { code: "ERR_UNTRUSTED_FILTER" });
    }
    const operators = Object.keys(value);
    if (operators.length === 0) {
      throwInvalidFilter(field.label, "expected a value or an operator, received {}");
    }
    for (const operator of operators) {
      predicates.push(compileCondition(field, operator, value[operator], bindings));
    }
  }
  return predicates;
}

/** Returns an empty string if the filter matches every row. */
export function compileWhere(
  layout: TableMetadata,
  filter: unknown,
  bindings: ParameterList,
  prefix = " where ",
): string {
  const predicates = compilePredicates(layout, filter, bindings, 0);
  return predicates.length === 0 ? "" : prefix + predicates.join(" and ");
}

/** Appends the primary key, so that the order is the same on both engines and across pages. */
export function compileOrderBy(layout: TableMetadata, orderBy: unknown = {}): string {
  if (!isPlainObject(orderBy)) {
    throw new TypeError(
      `Cannot order by ${formatValue(orderBy)}: expected an object, such as { id: "desc" }`,
    );
  }
  const terms = Object.keys(orderBy).map((key, index, keys) => {
    const { label, options, encoding } = layout.getComparableField(key);
    // Timestamps that read as equal must leave the order to the next column.
    const sorted = encoding.precise && index < keys.length - 1
      ? encoding.compared
      : encoding.sorted;
    const direction = orderBy[key];
    if (direction !== "asc" && direction !== "desc") {
      throw new TypeError(
        `Cannot order by ${label} with ${formatValue(direction)}: expected "asc" or "desc"`,
      );
    }
    return `${sorted} ${direction}${options.nullable ? " nulls last" : ""}`;
  });
  for (const { key, encoding } of layout.primaryKey) {
    if (!Object.hasOwn(orderBy, key)) terms.push(encoding.sorted);
  }
  return terms.length === 0 ? "" : ` order by ${terms.join(", ")}`;
}

export function validateCount(count: number, option: string): number {
  return validateInteger("find rows", option, count);
}

export function compileLimit(
  limit: number | undefined,
  offset: number | undefined,
  bindings: ParameterList,
): string {
  const placeholder = (count: number, option: string): string =>
    bindings.add(validateCount(count, option));
  if (limit === undefined && offset === undefined) return "";
  // SQLite has no offset without a limit. It prepares anew for each value of a bare `limit ?`.
  return ` limit ${
    placeholder(limit ?? Number.MAX_SAFE_INTEGER, "limit")
  } + cast(0 as bigint) offset ${placeholder(offset ?? 0, "offset")}`;
}
