// Compares a definition with the real table, and takes each column's encoding from that.
import {
  type ColumnMetadata,
  quoteCatalogIdentifier,
  quoteIdentifier,
  type TableMetadata,
} from "../metadata/_table_metadata.ts";
import {
  createCatalogQuery,
  type Dialect,
  type ReadPlan,
  type ReadSteps,
} from "../dialect/_driver.ts";
import { DatabaseError, SchemaMismatchError } from "../errors.ts";
import type { ColumnEncoding } from "../codecs/_column_encoding.ts";
import type { ColumnSchema, TableName, TableSchema } from "../metadata/_table_schema.ts";

/** The number of values that are sampled from each end of a table. */
const SAMPLE_SIZE = 100;

/** A definition, bound to a table of one database. */
export interface BoundTable {
  /** A copy of the definition with the real name and encodings. */
  layout: TableMetadata;
  schema: TableSchema | undefined;
  /** Why a column that exists cannot be used, by its key. */
  columnErrors: Map<string, Error>;
  /** Why a repository cannot use the table. */
  error: Error | undefined;
  /** Tells if the encodings still hold. Present if another program's change could go unnoticed. */
  isCurrent: ReadPlan<boolean> | undefined;
  /** Whether `get` may skip `isCurrent`, because outdated encodings would make it throw. */
  allowsUncheckedGet: boolean;
}

/** Reads `a.b` as the table `b` of the schema `a`, unless a table has the whole name. */
export function* resolveTableName(name: string, dialect: Dialect): ReadSteps<TableName> {
  const [, schema, table] = /^([^.]+)\.([^.]+)$/.exec(name) ?? [];
  if (schema && (yield dialect.catalog.isQualifiedName(schema, name))[0]![0]) {
    return {
      schema,
      name: table!,
      quoted: `${quoteIdentifier(schema)}.${quoteIdentifier(table!)}`,
    };
  }
  return { schema: undefined, name, quoted: quoteIdentifier(name) };
}

/** Describes a definition's type for a message. */
export function formatFieldType({ type, codec }: ColumnMetadata): string {
  if (codec.storage === "decimal") return `decimal with scale ${codec.scale}`;
  return type === "serial" ? type : codec.storage;
}

function* sampleColumn(
  table: TableSchema,
  { name, isIndexed }: ColumnSchema,
): ReadSteps<unknown[]> {
  const column = quoteCatalogIdentifier(name);
  const select = `select ${column} from ${table.name.quoted} where ${column} is not null`;
  const latest = table.rowKey.map((key) => `${key} desc`).join(", ");
  const clauses = [
    ...latest ? [`order by ${latest} limit ${SAMPLE_SIZE}`] : [],
    `limit ${SAMPLE_SIZE}`,
    ...isIndexed ? ["order by 1 limit 1", "order by 1 desc limit 1"] : [],
  ];
  const samples: unknown[] = [];
  for (const clause of clauses) {
    samples.push(...(yield createCatalogQuery(`${select} ${clause}`)).flat());
    if (samples.length === 0) break;
  }
  return samples;
}

/** A foreign key column without values must match the column that it references. */
function* sampleReferencedColumn(
  table: TableSchema,
  { foreignKey }: ColumnSchema,
  dialect: Dialect,
): ReadSteps<unknown[]> {
  if (!foreignKey) return [];
  const { schema } = table.name;
  const quoted = (schema ? `${quoteIdentifier(schema)}.` : "") +
    quoteCatalogIdentifier(foreignKey.table);
  const target = yield* dialect.catalog.readTable({ schema, name: foreignKey.table, quoted });
  const key = target?.columns.get(
    dialect.foldName(foreignKey.column ?? target.primaryKey[0] ?? ""),
  );
  return key ? yield* sampleColumn(target!, key) : [];
}

export function* bindTable(definition: TableMetadata, dialect: Dialect): ReadSteps<BoundTable> {
  const { catalog } = dialect;
  const name = yield* resolveTableName(definition.name, dialect);
  const schema = yield* catalog.readTable(name);
  const encodings = new Map<string, Partial<ColumnEncoding>>();
  const columnErrors = new Map<string, Error>();
  let error: Error | undefined;
  let isMissingSamples = false;
  let hasScaledColumn = false;
  for (const field of definition.fields) {
    const column = schema?.columns.get(dialect.foldName(field.name));
    const difference = {
      table: definition.name,
      column: field.key,
      expected: formatFieldType(field),
    };
    if (!schema || !column) {
      if (field.options.storedAs) encodings.set(field.key, dialect.getNewColumnEncoding(field));
      error ??= schema
        ? new SchemaMismatchError(
          [{ ...difference, actual: "no such column" }],
          "add it with addColumn",
        )
        : new DatabaseError(
          `Cannot use ${definition.name}: there is no such table; create it with createTable`,
        );
      continue;
    }
    try {
      const encoding = yield* dialect.resolveEncoding({
        field,
        column,
        table: schema,
        *readSamples(): ReadSteps<unknown[]> {
          const samples = yield* sampleColumn(schema, column);
          if (samples.length > 0) return samples;
          isMissingSamples = true;
          return yield* sampleReferencedColumn(schema, column, dialect);
        },
        throwMismatch(hint = "define the column with a type that it can hold"): never {
          throw new SchemaMismatchError([{ ...difference, actual: column.declaredType }], hint);
        },
      });
      const { hasDefault: hasDatabaseDefault, isGenerated } = column;
      encodings.set(field.key, { ...encoding, hasDatabaseDefault, isGenerated });
      hasScaledColumn ||= encoding.codec?.isScaled === true;
    } catch (cause) {
      if (!(cause instanceof SchemaMismatchError || cause instanceof RangeError)) throw cause;
      columnErrors.set(field.key, cause);
      error ??= cause;
    }
  }

  // The first row of an empty table decides its encodings, and a migration in another process can
  // convert scaled integers.
  const probes = [];
  const firstRow = createCatalogQuery(`select exists (select 1 from ${name.quoted})`);
  if (isMissingSamples && !(yield firstRow)[0]![0]) probes.push(firstRow);
  if (hasScaledColumn && catalog.schemaVersion) probes.push(catalog.schemaVersion);
  const expected = new Map<typeof firstRow, unknown>();
  for (const probe of probes) expected.set(probe, (yield probe)[0]![0]);
  function* isCurrent(): ReadSteps<boolean> {
    for (const [probe, value] of expected) if ((yield probe)[0]![0] !== value) return false;
    return true;
  }
  return {
    layout: definition.bind(name, encodings),
    schema,
    columnErrors,
    error,
    allowsUncheckedGet: !expected.has(firstRow) &&
      !definition.primaryKey.some(({ codec }) => codec.storage === "decimal"),
    isCurrent: expected.size > 0 ? isCurrent : undefined,
  };
}
