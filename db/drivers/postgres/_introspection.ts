import { quoteCatalogIdentifier } from "../../metadata/_table_metadata.ts";
import { createCatalogQuery, type ReadSteps, type Statement } from "../../dialect/_driver.ts";
import {
  type ColumnSchema,
  groupIndexRows,
  type TableName,
  type TableSchema,
} from "../../metadata/_table_schema.ts";

/** Collations that order by code point and fold the case of every script, the most portable first. */
const UNICODE_COLLATIONS = "'pg_c_utf8', 'C.utf8', 'C.UTF-8'";
const BINARY_COLLATIONS = `${UNICODE_COLLATIONS}, 'C', 'POSIX', 'ucs_basic', 'pg_unicode_fast'`;
/** `datlocprovider` exists from PostgreSQL 15. */
const DATABASE = "(select datcollate, datctype, coalesce(to_jsonb(d) ->> 'datlocprovider', 'c') " +
  "as provider from pg_database d where datname = current_database()) db";
const ON_DELETE: Record<string, string> = { c: "cascade", n: "set null", d: "set default" };

const COLUMNS = `
  select json_build_object(
    'name', attname,
    'declaredType', format_type(atttypid, atttypmod),
    'baseType', case when t.typtype = 'e' then 'enum' when t.typcategory = 'A' then 'array'
      else t.typname::text end,
    'modifier', base.modifier,
    'nullable', not attnotnull,
    'hasDefault', atthasdef or attidentity <> '' or base.has_default or r.relkind in ('v', 'f'),
    'isGenerated', attgenerated <> '',
    'hasBinaryCollation', case when collname = 'default'
      then provider = 'b' or provider = 'c' and datcollate in (${BINARY_COLLATIONS})
      else collname in (${BINARY_COLLATIONS}) end,
    'hasLooseEquality', t.typname = 'citext' or not collisdeterministic,
    'collation', case when collname <> 'default' then attcollation::regcollation::text end,
    'enumLabels', (select json_agg(enumlabel) from pg_enum where enumtypid = t.oid),
    'keyIndex', (select array_position(conkey, attnum) from pg_constraint
      where conrelid = attrelid and contype = 'p'),
    'reference', (select json_build_array(p.relname, k.attname, confdeltype) from pg_constraint
      join pg_class p on p.oid = confrelid
      join pg_attribute k on k.attrelid = confrelid and k.attnum = confkey[1]
      where conrelid = a.attrelid and contype = 'f' and conkey = array[a.attnum]
      order by conparentid limit 1))
  from pg_attribute a
  join pg_class r on r.oid = attrelid
  cross join lateral (
    with recursive chain (id, modifier, has_default, depth) as (
      select atttypid, atttypmod, false, 0
      union all
      select typbasetype, greatest(modifier, typtypmod), has_default or typdefault is not null,
        depth + 1
      from chain join pg_type on oid = id where typtype = 'd'
    ) select * from chain order by depth desc limit 1
  ) base
  join pg_type t on t.oid = base.id
  left join pg_collation c on c.oid = attcollation
  cross join ${DATABASE}
  where attrelid = to_regclass($1) and attnum > 0 and not attisdropped
  order by attnum`;

const INDEXES =
  "select relname, indisunique, indpred is not null or not indisvalid, attname from pg_index " +
  "join pg_class c on c.oid = indexrelid " +
  "cross join unnest(indkey::int2[]) with ordinality k (number, position) " +
  "left join pg_attribute on attrelid = indrelid and attnum = number " +
  "where indrelid = to_regclass($1) and position <= indnkeyatts order by relname, position";

interface ColumnRow extends ColumnSchema {
  modifier: number;
  keyIndex: number | null;
  reference: [table: string, column: string, action: string] | null;
}

/** Returns the quoted collation for new text columns, or no row if the database's default is the one to use. */
export const TEXT_COLLATION: Statement = createCatalogQuery(
  `select quote_ident(collname) from pg_collation, ${DATABASE} ` +
    `where collname in (${UNICODE_COLLATIONS}) ` +
    "and collencoding = pg_char_to_encoding(current_setting('server_encoding')) " +
    `and not (provider = 'c' and datcollate in (${UNICODE_COLLATIONS}) and datctype = datcollate) ` +
    `order by array_position(array[${UNICODE_COLLATIONS}], collname::text) limit 1`,
);

function decodeScale({ baseType, modifier }: ColumnRow): number | undefined {
  if (baseType.startsWith("timestamp")) return modifier < 0 ? 6 : modifier;
  // The scale is a signed 11-bit field, after the 4 bytes of a header.
  return baseType === "numeric" && modifier >= 0 ? (modifier - 4) << 21 >> 21 : undefined;
}

export function* readTable(name: TableName): ReadSteps<TableSchema | undefined> {
  const rows = (yield createCatalogQuery(COLUMNS, name.quoted))
    .map(([json]) => JSON.parse(json as string) as ColumnRow);
  if (rows.length === 0) return undefined;
  const indexes = groupIndexRows(yield createCatalogQuery(INDEXES, name.quoted));
  const columns = new Map(rows.map((row): [string, ColumnSchema] => [row.name, {
    ...row,
    isIndexed: indexes.some(({ columns }) => columns[0] === row.name),
    scale: decodeScale(row),
    maxLength: /^(?:var|bp)char$/.test(row.baseType) && row.modifier >= 0
      ? row.modifier - 4
      : undefined,
    foreignKey: row.reference
      ? {
        table: row.reference[0],
        column: row.reference[1],
        onDelete: ON_DELETE[row.reference[2]] ?? "restrict",
      }
      : undefined,
  }]));
  const primaryKey = rows.filter(({ keyIndex }) => keyIndex).sort((a, b) =>
    a.keyIndex! - b.keyIndex!
  )
    .map((row) => row.name);
  return { name, columns, primaryKey, indexes, rowKey: primaryKey.map(quoteCatalogIdentifier) };
}
