import { createSnapshot } from "../../_internal/snapshot.ts";
import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import type { RowObject } from "./_clauses.ts";
import { Fragment } from "./_fragment.ts";
import { collectDefinitions, RelationLoader } from "./_relation_loader.ts";
import type { TableMetadata } from "../metadata/_table_metadata.ts";
import {
  FIND_ONE_OPTIONS,
  FIND_OPTIONS,
  type FindQuery,
  QueryCompiler,
  SHAPE_OPTIONS,
} from "./_query_compiler.ts";
import { runReadPlan, type Statement } from "../dialect/_driver.ts";
import {
  evictOnFailure,
  getPartialMetadata,
  getUsableMetadata,
  type Scope,
  type TableResolver,
  withTables,
} from "./_with_tables.ts";
import type { Repository, UpsertOptions } from "../repository.ts";
import type { Table } from "../schema.ts";

const UPSERT_OPTIONS: OptionNames<UpsertOptions<Table>> = { on: true };

type Stored = unknown[][];

/** The query compilers, by bound table. */
const compilers = new WeakMap<TableMetadata, QueryCompiler>();

function getCompiler(layout: TableMetadata, scope: Scope): QueryCompiler {
  return compilers.get(layout) ??
    compilers.getOrInsert(layout, new QueryCompiler(layout, scope.dialect));
}

function decodeRows(layout: TableMetadata, stored: unknown): RowObject[] {
  return (stored as Stored).map((row) => layout.decode(row));
}

function fetchRows(
  scope: Scope,
  layout: TableMetadata,
  statement: Statement,
): RowObject[] | Promise<RowObject[]> {
  const result = scope.run(statement);
  return result instanceof Promise
    ? result.then((stored) => decodeRows(layout, stored))
    : decodeRows(layout, result);
}

function runInserts(
  scope: Scope,
  layout: TableMetadata,
  statements: Statement[],
): RowObject[] | Promise<RowObject[]> {
  if (statements.length <= 1) return statements[0] ? fetchRows(scope, layout, statements[0]) : [];
  return scope.runInTransaction(async (scope) => {
    const rows: RowObject[] = [];
    for (const statement of statements) {
      const result = await scope.run(statement);
      if (statement.resultType === "arrays") rows.push(...decodeRows(layout, result));
    }
    return rows;
  });
}

/** The context of one repository call. */
interface Operation {
  scope: Scope;
  layout: TableMetadata;
  compiler: QueryCompiler;
  resolve: TableResolver;
}

function fetchProjection(
  { scope, layout, resolve }: Operation,
  shape: FindQuery,
  write: (columnList?: string) => Statement | undefined,
): RowObject[] | Promise<RowObject[]> {
  if (shape.select === undefined && shape.include === undefined) {
    const statement = write();
    return statement ? fetchRows(scope, layout, statement) : [];
  }
  const plan = new RelationLoader(
    layout,
    shape,
    scope.dialect,
    (related) => getUsableMetadata(resolve(related)),
  );
  const statement = write(plan.columnList);
  if (!statement) return [];
  const readPlan = () => plan.load(statement);
  return plan.hasRelations ? scope.read(readPlan) : runReadPlan(scope, readPlan);
}

export class TableRepository implements Record<keyof Repository<Table>, unknown> {
  readonly #scope: Scope;
  readonly #definition: TableMetadata;

  constructor(scope: Scope, definition: TableMetadata) {
    this.#scope = scope;
    this.#definition = definition;
  }

  async insert(row: RowObject): Promise<RowObject> {
    return (await this.#insertRows([row]))[0]!;
  }

  async insertMany(rows: Iterable<RowObject>): Promise<RowObject[]> {
    // A generator may yield one object repeatedly, with other values.
    const list = Array.isArray(rows)
      ? rows
      : Iterator.from(rows).map((row) => createSnapshot(row)).toArray();
    return await this.#insertRows(list);
  }

  async upsert(row: RowObject, options: UpsertOptions<Table> = {}): Promise<RowObject> {
    validateOptions("upsert a row", options, UPSERT_OPTIONS);
    const rows = await this.#run(
      "write",
      { row, on: options.on },
      ({ scope, layout, compiler }, { row, on }) =>
        runInserts(scope, layout, compiler.upsert(row, on)),
    );
    return rows[0]!;
  }

  async get(key: unknown, shape?: FindQuery): Promise<RowObject | undefined> {
    const scope = this.#scope;
    const table = scope.schemas.tables.get(this.#definition);
    // As a callback of `map`, it gets an index for `shape`.
    const isShaped = typeof shape === "object";
    if (isShaped || !table || table.error || table.isCurrent && !table.allowsUncheckedGet) {
      if (isShaped) validateOptions("get a row", shape, SHAPE_OPTIONS);
      const rows = await this.#run(
        "read",
        { key, shape: isShaped ? shape : {} },
        (operation, { key, shape }) =>
          fetchProjection(operation, shape, (columns) => operation.compiler.get(key, columns)),
        isShaped ? collectDefinitions(shape, []) : [],
      );
      return rows[0];
    }
    const { layout } = table;
    try {
      const statement = getCompiler(layout, scope).get(key);
      if (!statement) return undefined;
      const result = scope.run(statement);
      // SQLite usually returns synchronously, and an extra await would cost a tenth of the time.
      const stored = ((result instanceof Promise ? await result : result) as Stored)[0];
      return stored && layout.decode(stored);
    } catch (error) {
      evictOnFailure(scope, [this.#definition], error);
    }
  }

  async find(options: FindQuery = {}): Promise<RowObject[]> {
    validateOptions("find rows", options, FIND_OPTIONS);
    return await this.#find(options, options.limit);
  }

  async findOne(options: FindQuery = {}): Promise<RowObject | undefined> {
    validateOptions("find a row", options, FIND_ONE_OPTIONS);
    return (await this.#find(options, 1))[0];
  }

  async count(options: FindQuery = {}): Promise<number> {
    const stored = await this.#run(
      "read",
      options,
      ({ scope, compiler }, options) => scope.run(compiler.count(options)),
    );
    return Number((stored as Stored)[0]![0]);
  }

  update(where: unknown, changes: RowObject): Promise<number> {
    return this.#update({ where }, changes);
  }

  updateAll(changes: RowObject): Promise<number> {
    return this.#update(undefined, changes);
  }

  delete(where: unknown): Promise<number> {
    return this.#delete({ where });
  }

  deleteAll(): Promise<number> {
    return this.#delete(undefined);
  }

  #insertRows(rows: RowObject[]): Promise<RowObject[]> {
    return this.#run(
      "write",
      rows,
      ({ scope, layout, compiler }, rows) => runInserts(scope, layout, compiler.insert(rows)),
    );
  }

  #find(options: FindQuery, limit: number | undefined): Promise<RowObject[]> {
    return this.#run("read", options, (operation, options) =>
      fetchProjection(
        operation,
        options,
        (columns) => operation.compiler.find(options, limit, columns),
      ), collectDefinitions(options, []));
  }

  async #update(target: { where: unknown } | undefined, changes: RowObject): Promise<number> {
    const related = Object.values(changes ?? {})
      .flatMap((value) => value instanceof Fragment ? value.listDefinitions() : []);
    return await this.#run(
      "write",
      { target, changes },
      ({ scope, compiler, resolve }, { target, changes }) =>
        scope.run(
          compiler.update(
            target,
            changes,
            (other, keys) => getPartialMetadata(resolve(other), keys),
          ),
        ),
      related,
    ) as number;
  }

  async #delete(target: { where: unknown } | undefined): Promise<number> {
    return await this.#run(
      "write",
      target,
      ({ scope, compiler }, target) => scope.run(compiler.delete(target)),
    ) as number;
  }

  #run<Argument, T>(
    kind: "read" | "write",
    argument: Argument,
    callback: (operation: Operation, argument: Argument) => T | Promise<T>,
    related: TableMetadata[] = [],
  ): Promise<T> {
    const definition = this.#definition;
    return withTables(
      this.#scope,
      [definition, ...related],
      argument,
      (scope, resolve, argument) => {
        const layout = getUsableMetadata(resolve(definition));
        return callback(
          { scope, layout, compiler: getCompiler(layout, scope), resolve },
          argument,
        );
      },
      kind,
    );
  }
}
