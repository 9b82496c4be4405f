import { formatValue, getErrorMessage } from "../../_internal/format_value.ts";
import { type OptionNames, validateOptions } from "../../_internal/validation.ts";
import { changeSchema, QueryExecutor } from "../_query_executor.ts";
import type { DatabaseScope } from "../transaction/_transaction.ts";
import { column } from "../column.ts";
import type { Migration } from "../database.ts";
import { DatabaseError, ForeignKeyViolationError } from "../errors.ts";
import type { Scope } from "../query/_with_tables.ts";
import { table } from "../table.ts";

const FORMAT = 1;
const MIGRATION_OPTIONS: OptionNames<Migration> = { id: true, up: true, transaction: true };

const Migrations = table("plinth_migrations", {
  format: column.integer(),
  id: column.text({ primaryKey: true }),
  appliedAt: column.date({ name: "applied_at" }),
});

function validateMigrations(migrations: readonly Migration[]): void {
  const ids = new Set<string>();
  for (const migration of migrations) {
    validateOptions("run a migration", migration, MIGRATION_OPTIONS);
    const { id, up } = migration;
    if (typeof id !== "string" || id === "" || typeof up !== "function" || ids.has(id)) {
      throw new TypeError(
        `Cannot run the migration ${
          formatValue(id)
        }: expected a unique string id and a function up`,
      );
    }
    ids.add(id);
  }
}

async function isApplied(id: string, scope: Scope): Promise<boolean> {
  const applied = new QueryExecutor(scope).repository(Migrations);
  if (await applied.count({ where: { format: { gt: FORMAT } } }) > 0) {
    throw new DatabaseError(
      `Cannot migrate: ${Migrations.name} has a format newer than ${FORMAT}; upgrade Plinth`,
    );
  }
  return await applied.get(id) !== undefined;
}

function createMigrationError(id: string, cause: unknown): DatabaseError {
  return new DatabaseError(
    `Cannot run the migration ${formatValue(id)}: ${getErrorMessage(cause)}`,
    {
      cause,
    },
  );
}

/** Returns false if the migration had already been applied. */
async function applyMigration({ id, up }: Migration, scope: Scope): Promise<boolean> {
  if (await isApplied(id, scope)) return false;
  const queries = new QueryExecutor(scope);
  try {
    await up(queries);
  } catch (cause) {
    throw createMigrationError(id, cause);
  }
  await queries.repository(Migrations).insert({ format: FORMAT, id, appliedAt: new Date() });
  return true;
}

export async function migrate(
  scope: DatabaseScope,
  migrations: readonly Migration[],
): Promise<string[]> {
  validateMigrations(migrations);
  if (migrations.length > 0) await new QueryExecutor(scope).createTable(Migrations);
  const appliedIds: string[] = [];
  for (const migration of migrations) {
    const { id, transaction } = migration;
    const wasApplied = transaction === false
      ? !await isApplied(id, scope) &&
        await scope.withMigrationLock(() => applyMigration(migration, scope))
      : await changeSchema(scope, (inner) => applyMigration(migration, inner)).catch((error) => {
        // The commit raised the error, so its message lacks the migration's id.
        if (error instanceof ForeignKeyViolationError) {
          error.message = createMigrationError(id, error).message;
        }
        throw error;
      });
    if (wasApplied) appliedIds.push(id);
  }
  return appliedIds;
}
