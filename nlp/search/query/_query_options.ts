// The options of a query that work on stored properties, checked, for either kind of index.
import { formatValue } from "../../../_internal/format_value.ts";
import { isPlainObject } from "../../../_internal/objects.ts";
import {
  type OptionNames,
  throwInvalidArgument,
  validateChoice,
  validateOptions,
  validateType,
} from "../../../_internal/validation.ts";
import { toStringArray, validateLimit } from "../../_validation.ts";
import { isThenable } from "../schema/_document.ts";
import { type Bounds, type Condition, isStoredValue } from "../schema/_stored_value.ts";
import type { QueryOptions, SearchOptions } from "../options.ts";

export interface ResultOptions {
  limit: number;
  offset: number;
  conditions: Condition[];
  facets: string[];
  facetLimit: number;
  sort: { name: string; descending: boolean }[];
}

const QUERY_OPTIONS: OptionNames<QueryOptions> = {
  prefix: true,
  fuzzy: true,
  limit: true,
  match: true,
  filter: true,
  offset: true,
  fields: true,
  boost: true,
  syntax: true,
  where: true,
  facets: true,
  facetLimit: true,
  sort: true,
};
const BOUNDS = ["gt", "gte", "lt", "lte"];
const OPERATORS = ["eq", "ne", ...BOUNDS, "in", "notIn", "all"];

function parseConditions(name: string, filter: unknown): Condition[] {
  const createError = (value: unknown, expected: string): TypeError =>
    new TypeError(
      `Cannot search: where has ${formatValue(value)} for ${formatValue(name)}; ${expected}`,
    );
  function createValueCondition(values: unknown, negated = false): Condition {
    if (!Array.isArray(values)) throw createError(values, "expected a list");
    for (const value of values) {
      if (value === undefined) throw createError(value, "use null, or omit the entry");
      if (value !== null && !isStoredValue(value)) {
        throw createError(value, "expected a string, number or boolean");
      }
    }
    return { name, values, negated };
  }
  if (!isPlainObject(filter)) {
    return [createValueCondition(Array.isArray(filter) ? filter : [filter])];
  }
  const conditions: Condition[] = [];
  const bounds: Bounds = {};
  for (const [operator, value] of Object.entries(filter)) {
    validateChoice("search", `where.${name}`, operator, OPERATORS, RangeError);
    if (operator === "eq" || operator === "ne") {
      conditions.push(createValueCondition([value], operator === "ne"));
    } else if (operator === "all" && Array.isArray(value)) {
      conditions.push(...value.map((item) => createValueCondition([item])));
    } else if (!BOUNDS.includes(operator)) {
      conditions.push(createValueCondition(value, operator === "notIn"));
    } else if (typeof value !== "string" && (typeof value !== "number" || Number.isNaN(value))) {
      throw createError(value, `${operator} takes a string or a number`);
    } else if (Object.values(bounds).some((other) => typeof other !== typeof value)) {
      throw createError(value, "its bounds must all be strings, or all numbers");
    } else bounds[operator as keyof Bounds] = value;
  }
  return Object.keys(bounds).length > 0
    ? [...conditions, { name, values: [], bounds, negated: false }]
    : conditions;
}

export function resolveResultOptions(
  options: Omit<QueryOptions, "filter">,
  store: string[],
): ResultOptions {
  validateOptions("search", options, QUERY_OPTIONS);
  const { limit = 10, offset = 0, facetLimit = Infinity, where, sort, facets } = options;
  validateLimit("search", "limit", limit);
  validateLimit("search", "offset", offset);
  validateLimit("search", "facetLimit", facetLimit);
  if (where === undefined && sort === undefined && facets === undefined) {
    return { limit, offset, facetLimit, conditions: [], facets: [], sort: [] };
  }
  function validateStoredName(name: string, option: string): string {
    if (store.includes(name)) return name;
    throw new RangeError(
      `Cannot search: ${option} names ${
        formatValue(name)
      }, which the index does not store; add it to store`,
    );
  }
  function getStoredEntries<T>(
    object: Readonly<Record<string, T>> | undefined,
    option: string,
  ): [string, T][] {
    if (object === undefined) return [];
    if (isPlainObject(object)) {
      return Object.entries(object).map(([name, item]) => [validateStoredName(name, option), item]);
    }
    return throwInvalidArgument("search", option, "an object", object, TypeError);
  }
  return {
    limit,
    offset,
    facetLimit,
    conditions: getStoredEntries(where, "where").flatMap(([name, filter]) =>
      parseConditions(name, filter)
    ),
    facets: toStringArray(facets ?? [], "search", "facets").map((name) =>
      validateStoredName(name, "facets")
    ),
    sort: getStoredEntries(sort, "sort").map(([name, order]) => {
      validateChoice("search", `sort.${name}`, order, ["asc", "desc"], RangeError);
      return { name, descending: order === "desc" };
    }),
  };
}

/** Wraps the `filter` option so that it throws if it returns a promise, which would be truthy. */
export function resolveFilter<Stored>(
  { filter }: SearchOptions<Stored>,
): SearchOptions<Stored>["filter"] {
  if (filter === undefined) return undefined;
  validateType("search", "filter", filter, "function");
  const createError = (): TypeError =>
    new TypeError(
      "Cannot search: filter returns a promise, which would keep every hit; it cannot be async",
    );
  if (filter.constructor?.name === "AsyncFunction") throw createError();
  return (hit) => {
    const isAccepted = filter(hit);
    if (isThenable(isAccepted)) throw createError();
    return isAccepted;
  };
}
