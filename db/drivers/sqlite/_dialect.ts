import type { ColumnMetadata } from "../../metadata/_table_metadata.ts";
import type { Storage } from "../../codecs/_value_codecs.ts";
import { getNewColumnEncoding, resolveEncoding } from "./_column_encodings.ts";
import {
  formatDecimalConstraint,
  isCreatedScaled,
  listRoundingTriggers,
} from "./_decimal_columns.ts";
import { readTable } from "./_introspection.ts";
import { foldName } from "../../dialect/_tokenizer.ts";
import { createCatalogQuery, type Dialect } from "../../dialect/_driver.ts";
import { getCaseVariants } from "../../dialect/_case_folding.ts";
import { dropColumn, setNotNull } from "./_alter_table.ts";
import { toSqliteValue } from "./_connection.ts";

const TYPES: Record<Storage, string> = {
  text: "text",
  uuid: "text",
  integer: "integer",
  bigint: "integer",
  decimal: "real",
  real: "real",
  boolean: "integer",
  date: "integer",
  json: "text",
  blob: "blob",
};

function getColumnType(field: ColumnMetadata): string {
  const { codec: { storage }, options: { storedAs } } = field;
  if (storage === "decimal" && isCreatedScaled(field)) return "integer";
  return storedAs === "text" ? "text" : storedAs === "julian" ? "real" : TYPES[storage];
}

/** Converts one token of a `like` pattern. SQLite's own `like` ignores the case of ASCII letters. */
function convertToGlob(token: string, ignoresCase: boolean): string {
  if (token === "%") return "*";
  if (token === "_") return "?";
  const character = token.replace(/^\\/, "");
  const cases = ignoresCase ? getCaseVariants(character) : [character];
  return cases.length > 1 || "*?[".includes(cases[0]!) ? `[${cases.join("")}]` : cases[0]!;
}

export const dialect: Dialect = {
  name: "sqlite",
  catalog: {
    readTable,
    isQualifiedName: (schema, name) =>
      createCatalogQuery(
        "select exists (select 1 from pragma_database_list where name = ? collate nocase) " +
          "and not exists (select 1 from pragma_table_list where name = ? collate nocase)",
        schema,
        name,
      ),
    schemaVersion: createCatalogQuery("pragma schema_version"),
    listColumnStatements: listRoundingTriggers,
    rowIdentity: [["_rowid_", "integer"]],
    addsReferenceWithDefault: false,
    setNotNull,
    dropColumn,
  },
  foldName,
  resolveEncoding,
  getNewColumnEncoding,
  isCreatedAs: (field, { isNative, decimalFormat, baseType }) =>
    (field.codec.storage === "decimal") === (decimalFormat !== undefined)
      ? !isNative || decimalFormat !== undefined || baseType === getColumnType(field)
      : !isNative && decimalFormat === undefined,
  getColumnType,
  formatTypeSuffix(field) {
    // Without `autoincrement` a deleted row's id could come back, which it never does on PostgreSQL.
    if (field.type === "serial") return " primary key autoincrement";
    return field.codec.storage === "decimal" ? formatDecimalConstraint(field) : "";
  },
  tableSuffix: " strict",
  formatPlaceholder: () => "?",
  castParameter: (placeholder) => placeholder,
  formatLiteral(value) {
    const stored = toSqliteValue(value);
    if (typeof stored === "string") return `'${stored.replaceAll("'", "''")}'`;
    return stored instanceof Uint8Array
      ? `x'${stored.toHex()}'`
      : String(stored).replace("Infinity", "9e999");
  },
  formatInList: (expression, placeholder, type) =>
    `${expression} in (select ${
      type === "blob" ? "unhex(value)" : "value"
    } from json_each(${placeholder}))`,
  formatLike: (expression, pattern, ignoresCase, bind) =>
    `${expression} glob ${
      bind(pattern.replace(/\\?./gsu, (token) => convertToGlob(token, ignoresCase)))
    }`,
};
