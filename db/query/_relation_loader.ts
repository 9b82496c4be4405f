// `select` and `include`. Each relation is one statement, which takes its parents' keys as one list.
import { formatValue } from "../../_internal/format_value.ts";
import { isPlainObject } from "../../_internal/objects.ts";
import { validateOptions } from "../../_internal/validation.ts";
import {
  compileOrderBy,
  compileWhere,
  formatListPredicate,
  type RowObject,
  validateCount,
} from "./_clauses.ts";
import { ParameterList } from "./_fragment.ts";
import {
  type ColumnMetadata,
  formatColumnList,
  getTableMetadata,
  isTable,
  type TableMetadata,
} from "../metadata/_table_metadata.ts";
import { compileRowDecoder, getSelectedFields, type RowDecoder } from "./_row_mapper.ts";
import { FIND_OPTIONS, type FindQuery, SHAPE_OPTIONS } from "./_query_compiler.ts";
import type { Dialect, Statement } from "../dialect/_driver.ts";
import type { Relation } from "../relations.ts";

const MAX_DEPTH = 32;

/** A compiled relation, which joins on `parentColumn = childColumn`. */
interface RelationPlan {
  name: string;
  isList: boolean;
  parentColumn: ColumnMetadata;
  childColumn: ColumnMetadata;
  loader: RelationLoader;
  /** The keys are its first parameter, and their lookup keys, if there are any, its second. */
  statement: Statement;
}

/** Converts a column value to a primitive that a `Map` compares by value. */
function toMapKey(key: unknown): unknown {
  return typeof key !== "object" || key === null ? key : key instanceof Date ? +key : String(key);
}

/** Returns the bound metadata of a definition. */
type Resolver = (definition: TableMetadata) => TableMetadata;

/**
 * Adds the tables of all relations of `query` to `definitions`. `RelationLoader` validates them.
 */
export function collectDefinitions(
  query: FindQuery,
  definitions: TableMetadata[],
  depth = 0,
): TableMetadata[] {
  if (!isPlainObject(query?.include) || depth > MAX_DEPTH) return definitions;
  for (const relation of Object.values(query.include) as Relation[]) {
    if (!isTable(relation?.table)) continue;
    definitions.push(getTableMetadata(relation.table));
    collectDefinitions(relation.options, definitions, depth + 1);
  }
  return definitions;
}

/** Returns the join columns of the parent and of the child table. */
function resolveJoinColumns(
  layout: TableMetadata,
  related: TableMetadata,
  { kind, key }: Relation,
  name: string,
): [ColumnMetadata, ColumnMetadata] {
  const [source, target] = kind === "one" ? [layout, related] : [related, layout];
  const reference = source.getComparableField(key as string);
  const declared = reference.target;
  const primary = target.findReferencedKey(reference);
  if (declared && declared.name !== target.name) {
    throw new TypeError(
      `Cannot include ${name}: ${reference.label} references ${declared.name}, not ${target.name}`,
    );
  }
  if (primary) return kind === "one" ? [reference, primary] : [primary, reference];
  throw new TypeError(
    `Cannot include ${name}: ${target.name} needs a primary key of one column, of the type of ${reference.label}`,
  );
}

function compileRelationQuery(
  loader: RelationLoader,
  childColumn: ColumnMetadata,
  query: FindQuery,
  dialect: Dialect,
): Statement {
  const { layout, columnList } = loader;
  const { where = {}, orderBy, limit, offset } = query;
  const bindings = new ParameterList(dialect);
  let keyPredicate = formatListPredicate(childColumn, bindings.add(null), false, bindings);
  if (childColumn.encoding.getLookupKeys) {
    keyPredicate += ` and ${formatListPredicate(childColumn, bindings.add(null), true, bindings)}`;
  }
  const rows = `${layout.quoted} where ${keyPredicate}${
    compileWhere(layout, where, bindings, " and ")
  }`;
  const order = compileOrderBy(layout, orderBy);
  // Only the order within each list matters, and the join column's index provides it without a
  // sort.
  const orderByJoinColumn = order && order.replace("by ", () => `by ${childColumn.quoted}, `);
  let text = `select ${columnList} from ${rows}${
    childColumn.options.index && childColumn.encoding.equated === childColumn.quoted
      ? orderByJoinColumn
      : order
  }`;
  if (limit !== undefined || offset !== undefined) {
    const first = validateCount(offset ?? 0, "offset");
    const previous = first + validateCount(limit ?? Number.MAX_SAFE_INTEGER, "limit");
    text = `select ${columnList} from (select ${columnList}, row_number() over ` +
      `(partition by ${childColumn.encoding.equated}${order}) as plinth_rank from ${rows}) as ranked ` +
      `where plinth_rank > ${bindings.add(first)} and plinth_rank <= ${bindings.add(previous)} ` +
      "order by plinth_rank";
  }
  return { text, parameters: bindings.values, resultType: "arrays", readOnly: true, layout };
}

/** Loads a table's selected columns and relations. The constructor validates the whole tree. */
export class RelationLoader {
  readonly layout: TableMetadata;
  readonly columnList: string;
  /** The selected columns, followed by the join columns that were not selected. */
  readonly #fetched: ColumnMetadata[];
  readonly #relations: RelationPlan[] = [];
  readonly #decode: RowDecoder;

  constructor(
    layout: TableMetadata,
    query: FindQuery,
    dialect: Dialect,
    resolve: Resolver,
    joinColumn?: ColumnMetadata,
    depth = 0,
  ) {
    const { select, include = {} } = query;
    if (!isPlainObject(include)) {
      throw new TypeError(
        `Cannot include ${formatValue(include)}: expected an object of relations`,
      );
    }
    if (depth > MAX_DEPTH) {
      throw new RangeError(`Cannot include: relations nest deeper than ${MAX_DEPTH} levels`);
    }
    this.layout = layout;
    for (const [name, relation] of Object.entries(include as Record<string, Relation>)) {
      if (relation?.kind !== "one" && relation?.kind !== "many") {
        throw new TypeError(
          `Cannot include ${
            formatValue(relation)
          } as ${name}: expected the result of one() or many()`,
        );
      }
      const isList = relation.kind === "many";
      validateOptions(
        "include a relation",
        relation.options,
        isList ? FIND_OPTIONS : SHAPE_OPTIONS,
      );
      const related = resolve(getTableMetadata(relation.table));
      const [parentColumn, childColumn] = resolveJoinColumns(layout, related, relation, name);
      const loader = new RelationLoader(
        related,
        relation.options,
        dialect,
        resolve,
        childColumn,
        depth + 1,
      );
      const statement = compileRelationQuery(loader, childColumn, relation.options, dialect);
      this.#relations.push({ name, isList, parentColumn, childColumn, loader, statement });
    }
    const selected = getSelectedFields(layout, select);
    const joinColumns = this.#relations.map(({ parentColumn }) => parentColumn);
    this.#fetched = [...new Set([...selected, ...joinColumn ? [joinColumn] : [], ...joinColumns])];
    this.columnList = formatColumnList(this.#fetched) || "1";
    this.#decode = compileRowDecoder(layout, selected, Object.keys(include));
  }

  get hasRelations(): boolean {
    return this.#relations.length > 0;
  }

  /** The rows of a statement that selects `columnList`, with their relations. */
  *load(statement: Statement): Generator<Statement, RowObject[], unknown[][]> {
    return yield* this.#loadRelations(yield statement);
  }

  *#loadRelations(stored: unknown[][]): Generator<Statement, RowObject[], unknown[][]> {
    const rows = stored.map(this.#decode);
    for (const { name, isList, parentColumn, childColumn, loader, statement } of this.#relations) {
      const keys = this.#decodeColumn(parentColumn, stored);
      const groups = new Map<unknown, RowObject[]>();
      const distinctKeys: unknown[] = [];
      const lists = keys.map((key) => {
        if (key === null) return [];
        return groups.getOrInsertComputed(toMapKey(key), () => {
          distinctKeys.push(key);
          return [];
        });
      });
      if (distinctKeys.length > 0) {
        const { operandCodec, getLookupKeys } = childColumn.encoding;
        const parameters = statement.parameters.with(
          0,
          distinctKeys.map((key) => operandCodec.encode(key, childColumn.label)),
        );
        if (getLookupKeys) parameters[1] = distinctKeys.flatMap(getLookupKeys);
        const childRows = yield { ...statement, parameters };
        const related = yield* loader.#loadRelations(childRows);
        const columnIndex = loader.#fetched.indexOf(childColumn);
        let previous: unknown;
        let group: RowObject[] | undefined;
        for (let i = 0; i < childRows.length; i++) {
          const key = childRows[i]![columnIndex];
          // Rows with the same parent are usually adjacent.
          if (key !== previous) group = groups.get(toMapKey(childColumn.decode(key)));
          previous = key;
          group?.push(related[i]!);
        }
      }
      for (const [index, list] of lists.entries()) {
        rows[index]![name] = isList ? list : list[0] ?? null;
      }
    }
    return rows;
  }

  #decodeColumn(field: ColumnMetadata, stored: unknown[][]): unknown[] {
    const columnIndex = this.#fetched.indexOf(field);
    return stored.map((values) => field.decode(values[columnIndex]));
  }
}
