// Any filter selects the rows that the same test in JavaScript selects from `find()`, on tables that
// plain SQL made in the ways of other programs. Both engines get the same values and filters.
import assert from "node:assert/strict";
import { testOnBothEngines } from "../../_testing/databases.ts";
import { fc } from "../../_testing/property.ts";
import { column, sql, table } from "../mod.ts";

const quoteIdentifier = (text) => `'${text}'`;
const formatIso = (date) => date.toISOString();
const formatSql = (date) => formatIso(date).replace("T", " ").replace(/(\.000)?Z/, "");
const formatOffset = (date) => formatIso(new Date(+date - 5 * 3_600_000)).replace("Z", "-05:00");
const toHex = (uuid) => uuid.replaceAll("-", "");
const toDates = (...texts) => texts.map((text) => new Date(text));

const INSTANTS = toDates(
  "1999-12-31T23:59:59Z",
  "2021-01-01T00:00Z",
  "2021-01-01T00:00:01Z",
  "2021-01-01T03:00Z",
  "2040-06-01T12:00Z",
);
const UUIDS = ["0", "9", "a", "f"].map((digit) => `${digit}b1e7c3a-52d4-4f0e-9a6b-3c8d2e1f4a57`);

/** For each kind of column: stored values, further operands, and each engine's types and literals. */
const KINDS = {
  date: {
    values: INSTANTS,
    operands: toDates(
      "2021-01-01T00:00:00.001Z",
      "2020-12-31T23:59:59.999Z",
      "2999-01-01",
      "0500-01-01",
    ),
    sqlite: [
      ["datetime", (date) => quoteIdentifier(formatSql(date))],
      [
        "text",
        (date, index) => quoteIdentifier([formatIso, formatSql, formatOffset][index % 3](date)),
      ],
      ["text", (date) => quoteIdentifier(formatIso(date).replace("Z", "987+00:00"))],
      ["integer", (date) => date / 1000],
      ["bigint", (date) => +date],
      ["integer", (date) => date * 1000 + 987],
      ["real", (date) => `julianday('${formatIso(date)}')`],
      ["timestamp", (date, index) => index % 2 ? +date : quoteIdentifier(formatSql(date))],
    ],
    postgres: [
      ["timestamptz", (date) => quoteIdentifier(formatIso(date).replace("Z", "987Z"))],
      ["timestamp", (date) => quoteIdentifier(formatIso(date).replace("Z", "001"))],
      ["timestamp(0)", (date) => quoteIdentifier(formatSql(date))],
      ["timestamptz(3)", (date) => quoteIdentifier(formatOffset(date))],
      ["int8", (date) => date / 1000],
    ],
  },
  day: {
    define: column.date,
    values: toDates("2020-12-31", "2021-01-01", "2021-01-02"),
    operands: INSTANTS,
    sqlite: [["date", (date) => quoteIdentifier(formatIso(date).slice(0, 10))]],
    postgres: [["date", (date) => quoteIdentifier(formatIso(date).slice(0, 10))]],
  },
  boolean: {
    values: [true, false],
    sqlite: [
      ["boolean", (value) => value ? "'t'" : "'f'"],
      ["char(1)", (value) => value ? "'Y'" : "'N'"],
      [
        "boolean",
        (value, index) => value ? ["-1", "'true'", "1"][index % 3] : ["0", "'False'"][index % 2],
      ],
    ],
    postgres: [
      ["boolean", String],
      ["char(1)", (value) => value ? "'Y'" : "'N'"],
      ["int2", Number],
    ],
  },
  uuid: {
    values: UUIDS.slice(0, 3),
    operands: UUIDS,
    sqlite: [
      ["text", (uuid) => quoteIdentifier(uuid.toUpperCase())],
      ["char(32)", (uuid) => quoteIdentifier(toHex(uuid))],
      ["uuid", (uuid, index) => quoteIdentifier(index % 2 ? uuid.replace("b", "B") : uuid)],
      ["blob", (uuid) => `x'${toHex(uuid)}'`],
    ],
    postgres: [
      ["uuid", quoteIdentifier],
      ["char(36)", (uuid) => quoteIdentifier(uuid.toUpperCase())],
      ["bytea", (uuid) => `'\\x${toHex(uuid)}'`],
    ],
  },
  decimal: {
    define: (options) => column.decimal({ scale: 2, ...options }),
    key: Number,
    values: ["-10.50", "0.30", "3.96", "25.00", "100.00"],
    operands: ["0.29", "9.00", "99999999.99"],
    sqlite: [
      ["numeric(10,2)", String],
      ["real", (text) => `${text} - 0.1 + 0.1`],
      ["text", quoteIdentifier],
    ],
    postgres: [
      ["numeric(10,2)", String],
      ["numeric", String],
      ["float8", (text) => `${text}::float8 - 0.1 + 0.1`],
      ["text", quoteIdentifier],
    ],
  },
  integer: {
    values: [-1, 0, 9, 10],
    operands: [3e9, -3e9],
    sqlite: [["int", String], ["text", quoteIdentifier], ["", String], ["real", String]],
    postgres: [
      ["int2", String],
      ["int4", String],
      ["numeric(8,2)", String],
      ["varchar(9)", quoteIdentifier],
    ],
  },
  real: {
    values: [-2, 0.1, 9.5, 10],
    operands: [0.1000000001, Infinity],
    sqlite: [["double", String], ["text", quoteIdentifier]],
    postgres: [["float4", String], ["float8", String], ["numeric(6,1)", String]],
  },
  text: {
    values: ["a", "B", "ab", "A", "é", "10", "9"],
    operands: ["", "b", "a ", "010"],
    sqlite: [
      ["nvarchar(9)", quoteIdentifier],
      ["text collate nocase", quoteIdentifier],
      ["text collate rtrim", quoteIdentifier],
      ["string", quoteIdentifier],
    ],
    postgres: [
      ["varchar(9)", quoteIdentifier],
      ['text collate "en-x-icu"', quoteIdentifier],
      ["char(5)", quoteIdentifier],
      ["citext", quoteIdentifier],
      ["label", quoteIdentifier],
    ],
  },
};

const ORDERINGS = {
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
};

function matches(value, filter, toKey) {
  const isEqual = (other) =>
    value === null || other === null ? value === other : toKey(value) === toKey(other);
  if (filter.or) return filter.or.some((part) => matches(value, part, toKey));
  if (filter.and) return filter.and.every((part) => matches(value, part, toKey));
  const [[operator, operand]] = Object.entries(filter.v);
  if (operator in ORDERINGS) {
    return value !== null && ORDERINGS[operator](toKey(value), toKey(operand));
  }
  if (operator.endsWith("like")) {
    const pattern = `^${operand.replaceAll("%", ".*").replaceAll("_", ".")}$`;
    return value !== null && new RegExp(pattern, operator === "like" ? "u" : "iu").test(value);
  }
  return [operand].flat().some(isEqual) === (operator === "eq" || operator === "in");
}

function generateFilters(operands, isText) {
  const value = fc.constantFrom(...operands);
  const nullable = fc.constantFrom(...operands, null);
  const list = fc.array(nullable, { maxLength: 3 });
  const pattern = fc.constantFrom("a%", "_", "É", "%b", "1_");
  const tests = {
    eq: nullable,
    ne: nullable,
    in: list,
    notIn: list,
    gt: value,
    gte: value,
    lt: value,
    lte: value,
    ...isText && { like: pattern, ilike: pattern },
  };
  const leaf = fc.oneof(
    ...Object.entries(tests).map(([name, operand]) =>
      fc.record({ v: fc.record({ [name]: operand }) })
    ),
  );
  const pair = fc.tuple(leaf, leaf);
  return fc.oneof(leaf, leaf, fc.record({ or: pair }), fc.record({ and: pair }));
}

testOnBothEngines("filters on other programs' tables", {
  async "agree with JavaScript over find()"(db) {
    if (db.engine === "postgres") {
      await db.execute(sql`create extension citext`);
      await db.execute(
        sql.raw(`create type label as enum (${KINDS.text.values.map(quoteIdentifier)})`),
      );
    }
    let tableCount = 0;
    for (
      const [kind, { values, operands = [], define = column[kind], key, [db.engine]: forms }]
        of Object.entries(KINDS)
    ) {
      const toKey = key ?? ((value) => value.valueOf());
      const stored = [...values, null, ...values.toReversed()];
      const expected = stored.map((v, index) => ({ id: index + 1, v }));
      for (const [type, format] of forms) {
        for (const isIndexed of [false, true]) {
          const name = `t${++tableCount}`;
          const tuples = stored.map((value, index) =>
            `(${index + 1}, ${value === null ? null : format(value, index)})`
          );
          await db.execute(sql.raw(`create table ${name} (id integer primary key, v ${type})`));
          if (isIndexed) await db.execute(sql.raw(`create index ${name}_v on ${name} (v)`));
          await db.execute(sql.raw(`insert into ${name} values ${tuples}`));
          const rows = db.repository(
            table(name, {
              id: column.integer({ primaryKey: true }),
              v: define({ nullable: true }),
            }),
          );
          const context = `${kind} as ${type}: ${tuples[0]}`;
          assert.deepEqual(await rows.find(), expected, context);
          const filters = generateFilters([...values, ...operands], kind === "text");
          await fc.assert(
            fc.asyncProperty(filters, fc.constantFrom("asc", "desc"), async (where, direction) => {
              const sign = direction === "asc" ? 1 : -1;
              const selected = expected.filter(({ v }) => matches(v, where, toKey)).sort((
                { v: a },
                { v: b },
              ) =>
                a === null || b === null
                  ? (a === null) - (b === null)
                  : sign * ((toKey(a) > toKey(b)) - (toKey(a) < toKey(b)))
              );
              assert.deepEqual(
                await rows.find({ where, orderBy: { v: direction } }),
                selected,
                context,
              );
            }),
            { numRuns: 40 },
          );
          // A written value reads back, and is found with the rows that the other program wrote.
          assert.deepEqual(
            await rows.insert({ id: 99, v: values[1] }),
            { id: 99, v: values[1] },
            context,
          );
          assert.equal(await rows.delete({ v: values[1] }), 3, context);
        }
      }
    }
  },
});
