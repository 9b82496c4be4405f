import { createSnapshot } from "../../_internal/snapshot.ts";
import { copyTaint } from "../../_internal/taint.ts";
import type { TableMetadata } from "../metadata/_table_metadata.ts";
import type {
  Dialect,
  ReadPlan,
  ReadSteps,
  StatementRunner,
  TransactionSettings,
} from "../dialect/_driver.ts";
import { DatabaseError } from "../errors.ts";
import { bindTable, type BoundTable } from "../schema/_bind_table.ts";
import type { SchemaCache } from "../schema/_schema_cache.ts";

/** Runs statements in a database or in a transaction. */
export interface Scope extends StatementRunner {
  dialect: Dialect;
  schemas: SchemaCache;
  read<T>(reading: ReadPlan<T>): T | Promise<T>;
  runInTransaction<T>(
    callback: (scope: Scope) => Promise<T>,
    mode?: TransactionSettings,
  ): Promise<T>;
  /** Runs several calls as one operation, which a commit or `close` waits for. */
  runOperation<T>(operation: (scope: Scope) => Promise<T>): Promise<T>;
}

/** Returns the bound table of one of the definitions that an operation has listed. */
export type TableResolver = (definition: TableMetadata) => BoundTable;

type OperationKind = "read" | "write" | "raw";
type TableOperation<Argument, T> = (
  scope: Scope,
  resolve: TableResolver,
  argument: Argument,
) => T | Promise<T>;

/** A failed statement can mean that another program has changed its table. */
export function evictOnFailure(scope: Scope, definitions: TableMetadata[], error: unknown): never {
  // A RangeError without a code is about a stored value, and one with a code about an argument.
  const isStale = error instanceof DatabaseError
    ? error.code === "ERR_STATEMENT_FAILED"
    : error instanceof RangeError && !("code" in error);
  if (isStale) {
    for (const definition of definitions) scope.schemas.tables.delete(definition);
  }
  throw error;
}

/**
 * Calls `operation` with the bound tables of `definitions`. It binds them on first use, and
 * `argument` is then passed as it was at this call. Raw SQL accepts a table that a
 * repository could not use.
 */
export async function withTables<Argument, T>(
  scope: Scope,
  definitions: TableMetadata[],
  argument: Argument,
  operation: TableOperation<Argument, T>,
  kind: OperationKind,
): Promise<T> {
  try {
    const { tables } = scope.schemas;
    let isCached = true;
    for (const definition of definitions) {
      const table = tables.get(definition);
      isCached &&= isUsable(table, kind) && !table.isCurrent;
    }
    const result = isCached
      ? operation(scope, (definition) => tables.get(definition)!, argument)
      : bindAndRun(scope, definitions, argument, operation, kind);
    return result instanceof Promise ? await result : result;
  } catch (error) {
    evictOnFailure(scope, definitions, error);
  }
}

function isUsable(table: BoundTable | undefined, kind: OperationKind): table is BoundTable {
  return table !== undefined && (kind === "raw" || !table.error);
}

function bindAndRun<Argument, T>(
  scope: Scope,
  definitions: TableMetadata[],
  argument: Argument,
  operation: TableOperation<Argument, T>,
  kind: OperationKind,
): Promise<T> {
  const snapshot = createSnapshot(argument, (_key, original, copy) => copyTaint(original, copy));
  async function runBound(inner: Scope): Promise<T> {
    const bound = new Map<TableMetadata, BoundTable>();
    const binding = inner.read(function* (): ReadSteps<void> {
      const { tables } = inner.schemas;
      for (const definition of new Set(definitions)) {
        let table = tables.get(definition);
        if (!isUsable(table, kind) || table.isCurrent && !(yield* table.isCurrent())) {
          table = yield* bindTable(definition, inner.dialect);
        }
        tables.set(definition, table);
        bound.set(definition, table);
      }
    });
    // SQLite returns synchronously, which keeps calls that are not awaited in order.
    if (binding instanceof Promise) await binding;
    return await operation(inner, (definition) => bound.get(definition)!, snapshot);
  }
  // No migration may run between the check of an encoding and a write that depends on it.
  const needsLock = kind === "write" &&
    definitions.some((definition) => scope.schemas.tables.get(definition)?.isCurrent);
  return needsLock ? scope.runInTransaction(runBound) : scope.runOperation(runBound);
}

/** Returns the bound metadata for a repository, which needs every column. */
export function getUsableMetadata({ layout, error }: BoundTable): TableMetadata {
  if (error) throw error;
  return layout;
}

/** Returns the bound metadata for raw SQL, which needs only the columns `keys` to be usable. */
export function getPartialMetadata(
  { layout, columnErrors }: BoundTable,
  keys: string[],
): TableMetadata {
  for (const key of keys) if (columnErrors.has(key)) throw columnErrors.get(key);
  return layout;
}
