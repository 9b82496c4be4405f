import type { ColumnMetadata } from "../metadata/_table_metadata.ts";
import type { Dialect } from "../dialect/_driver.ts";
import { type SchemaDifference, SchemaMismatchError } from "../errors.ts";
import { type BoundTable, formatFieldType } from "./_bind_table.ts";
import type { ColumnSchema, TableSchema } from "../metadata/_table_schema.ts";

type Difference = [expected: string, actual: string];

function formatReference(table: string | undefined, onDelete: string | undefined): string {
  return table === undefined
    ? "no reference"
    : `a reference to ${table} with onDelete "${onDelete}"`;
}

function* compareColumn(
  field: ColumnMetadata,
  column: ColumnSchema,
  schema: TableSchema,
  dialect: Dialect,
): Generator<Difference> {
  const { foldName } = dialect;
  const { nullable = false, unique, onDelete = "restrict" } = field.options;
  const { storage, scale } = field.codec;
  const expectedType = formatFieldType(field);
  if (storage === "decimal" && column.scale !== undefined && column.scale !== scale) {
    yield [expectedType, `scale ${column.scale}`];
  } else if (!dialect.isCreatedAs(field, column)) yield [expectedType, column.declaredType];
  if (field.type === "serial" && !column.hasDefault) yield ["serial", "no generated value"];

  const isKey = schema.primaryKey.includes(column.name);
  if (isKey !== (field.options.primaryKey ?? false)) {
    yield isKey ? ["no primary key", "a primary key"] : ["a primary key", "no primary key"];
  } else if (!isKey && !column.isGenerated && nullable !== column.nullable) {
    yield nullable ? ["nullable", "not null"] : ["not null", "nullable"];
  }

  const isUnique = isKey && schema.primaryKey.length === 1 ||
    schema.indexes.some(({ columns, unique, partial }) =>
      unique && !partial && columns.length === 1 && columns[0] === column.name
    );
  if (unique && !isUnique) yield ["unique", "no unique constraint"];

  const target = field.target?.name;
  const { foreignKey } = column;
  const isSameReference = target === undefined || foreignKey === undefined
    ? target === foreignKey
    : foreignKey.onDelete === onDelete &&
      [target, target.split(".")[1] ?? target].map(foldName).includes(foldName(foreignKey.table));
  if (!isSameReference) {
    yield [
      formatReference(target, onDelete),
      formatReference(foreignKey?.table, foreignKey?.onDelete),
    ];
  }
}

/** Throws if the types or constraints of `fields` differ from those of the columns that exist. */
export function assertColumnsMatch(
  { layout, schema, columnErrors }: BoundTable,
  fields: ColumnMetadata[],
  dialect: Dialect,
): void {
  const differences: SchemaDifference[] = [];
  for (const field of fields) {
    const column = schema?.columns.get(dialect.foldName(field.name));
    if (!column) continue;
    const error = columnErrors.get(field.key);
    if (error) throw error;
    for (const [expected, actual] of compareColumn(field, column, schema!, dialect)) {
      differences.push({ table: layout.name, column: field.key, expected, actual });
    }
  }
  if (differences.length === 0) return;
  throw new SchemaMismatchError(differences, "change the table in a migration");
}
