// The fixtures are dumps of databases that 69499c1 (columns_v1) and 5b4ae78 (formats_v1) wrote.
import assert from "node:assert/strict";
import { testOnBothEngines } from "../../_testing/databases.ts";
import { createTempDirectory } from "../../_testing/files.ts";
import { column, connect, sql, table } from "../mod.ts";

const ACCOUNT = {
  id: column.serial(),
  balance: column.decimal({ scale: 2 }),
  token: column.uuid(),
  state: column.enum(["open", "closed"]),
};
const Accounts = table("accounts", ACCOUNT);
const TOKEN = "0b1e7c3a-52d4-4f0e-9a6b-3c8d2e1f4a57";

async function loadFixture(db, name) {
  const dump = Deno.readTextFileSync(`${import.meta.dirname}/../testdata/${name}.${db.engine}.sql`);
  for (const statement of dump.trim().split("\n")) await db.execute(sql.raw(statement));
}

const listBalances = async (db) => (await db.repository(Accounts).find()).map((row) => row.balance);

testOnBothEngines("stored formats", {
  async "version 1 of each column type opens, and accepts writes"(db) {
    await loadFixture(db, "columns_v1");
    const types = ["text", "integer", "bigint", "real", "boolean", "date", "json", "blob"];
    const Columns = table("columns", {
      id: column.serial(),
      ...Object.fromEntries(types.map((type) => [type, column[type]()])),
    });
    await db.createTable(Columns);
    const values = {
      text: "Zoë",
      integer: -7,
      bigint: 2n ** 62n,
      real: 0.5,
      json: { a: [1] },
      blob: Uint8Array.of(0, 255),
    };
    // As a number of seconds, the first date would be in 2023.
    const expected = [new Date(1_700_000_000), new Date("2026-12-21T12:00:00.123Z")]
      .map((date, index) => ({ id: index + 1, ...values, boolean: index === 0, date }));
    const rows = db.repository(Columns);
    assert.deepEqual(await rows.find(), expected);
    assert.deepEqual(await rows.insert({ ...expected[0], id: undefined }), {
      ...expected[0],
      id: 3,
    });
    assert.equal(await rows.count({ where: { date: expected[0].date } }), 2);
  },

  async "version 1 of decimal, UUID and enum columns opens, and accepts writes"(db) {
    await loadFixture(db, "formats_v1");
    await db.createTable(Accounts);
    const accounts = db.repository(Accounts);
    assert.deepEqual(await accounts.get(1), {
      id: 1,
      balance: "100.00",
      token: TOKEN,
      state: "open",
    });
    await accounts.insert({ balance: "3.96", token: TOKEN, state: "closed" });
    await accounts.update(
      { balance: "100.00" },
      { balance: sql`balance * 2 - ${sql.value(Accounts, "balance", "25")}` },
    );
    assert.deepEqual(await listBalances(db), ["175.00", "-0.05", "9999999999999999.99", "3.96"]);
    assert.equal(await accounts.count({ where: { balance: { gt: "3.95", lt: "175.01" } } }), 2);
    assert.deepEqual(
      await db.query(sql`select sum(balance) as balance from accounts where id < 3`, {
        as: Accounts,
        select: ["balance"],
      }),
      [{ balance: "174.95" }],
    );
  },

  async "hand-written SQL sees a new decimal column's true value"(db) {
    await db.createTable(Accounts);
    const accounts = db.repository(Accounts);
    await accounts.insertMany(
      ["100.00", "100.10"].map((balance) => ({ balance, token: TOKEN, state: "open" })),
    );
    await accounts.update({ id: 1 }, { balance: sql`balance - ${"25.00"}` });
    await accounts.update({ id: 2 }, { balance: sql`balance * ${1.05}` });
    assert.deepEqual(await listBalances(db), ["75.00", "105.11"]);
    for (let i = 0; i < 30; i++) await db.execute(sql`update accounts set balance = balance + 0.1`);
    assert.equal(
      await db.execute(sql`update accounts set balance = 1.005 where balance = 108.11`),
      1,
    );
    assert.deepEqual(await listBalances(db), ["78.00", "1.01"]);
    assert.equal(await accounts.count({ where: { balance: { in: ["78", "1.01"] } } }), 2);
    assert.equal(
      Number((await db.query(sql`select sum(balance) as total from accounts`))[0].total),
      79.01,
    );
    await db.renameColumn(Accounts, "balance", "amount");
    await db.dropColumn(table("accounts", { id: ACCOUNT.id }), "amount");
    await db.execute(sql`insert into accounts (token, state) values (${TOKEN}, 'open')`);
  },
});

Deno.test("version 2 of a decimal column opens, and a newer version is rejected", async () => {
  await using db = await connect(":memory:");
  await loadFixture(db, "formats_v2");
  await db.createTable(Accounts);
  assert.deepEqual(await listBalances(db), ["100.00", "-0.05", "9999999999999.99"]);
  await db.execute(sql`create table t (v real constraint plinth_decimal_v3_scale_2 check (v))`);
  await assert.rejects(db.repository(table("t", { v: ACCOUNT.balance })).find(), /upgrade Plinth/);
});

Deno.test("a change that would misread scaled integers is rejected, and others run", async () => {
  await using db = await connect(":memory:");
  await loadFixture(db, "formats_v1");
  await db.createTable(table("copies", ACCOUNT));
  await db.execute(sql`delete from accounts where id = 3`);
  const accounts = db.repository(Accounts);
  const one = sql.value(Accounts, "balance", "1");
  const mismatch = { code: "ERR_ENCODING_MISMATCH", message: /accounts\.balance/ };
  for (
    const balance of [
      sql`balance - ${"25.00"}`,
      sql`"Balance" + ${25}`,
      sql`25`,
      sql`balance + id`,
      sql`balance * ${one}`,
      sql`max(balance - ${one}, 5)`,
      sql`case when balance > 50 then balance else 0 end`,
      sql`(select balance from copies where copies.id = 1) + 1`,
    ]
  ) await assert.rejects(accounts.updateAll({ balance }), mismatch, balance.strings.join("?"));
  for (
    const statement of [
      sql`update accounts set state = 'closed', balance = balance - 25 where id = ${1}`,
      sql`update accounts set (state, balance) = ('closed', 25)`,
      sql`delete from accounts where balance > ${50}`,
      sql`delete from accounts as a where a.balance between 0 and 50`,
      sql`delete from accounts where balance in (100, 5)`,
      sql`insert into accounts values (9, 25.00, ${TOKEN}, 'open')`,
      sql`insert into accounts (token, state, balance) values (${TOKEN}, 'open', ${one}), ('', '', ${25})`,
      sql`insert into copies select * from accounts`,
      sql`insert into copies (balance, token, state) select balance, token, state from accounts`,
      sql`insert into copies select id, balance / 100, token, state from accounts`,
    ]
  ) await assert.rejects(db.execute(statement), mismatch, statement.strings.join("?"));
  assert.deepEqual(await listBalances(db), ["100.00", "-0.05"]);
  for (
    const statement of [
      sql`update accounts set state = ${"closed"} where id = ${1} and balance > 0`,
      sql`update accounts set balance = max(-balance * ${2} + ${one}, 0) where balance < ${one}`,
      sql`insert into accounts values (9, ${one}, ${TOKEN}, 'open')`,
      sql`delete from accounts where id in (select id from accounts where balance = ${one})`,
    ]
  ) await db.execute(statement);
  assert.deepEqual(await listBalances(db), ["100.00", "1.10"]);
});

Deno.test("the documented conversion of scaled integers keeps the amounts, for every connection", async () => {
  using directory = createTempDirectory();
  await using db = await connect(directory.join("a.db"));
  await using other = await connect(directory.join("a.db"));
  await loadFixture(db, "formats_v1");
  await other.repository(Accounts).delete({ id: 3 });
  const Converted = table("accounts", { balance: column.decimal({ scale: 2, default: "0" }) });
  await db.migrate([{
    id: "1",
    async up(tx) {
      await tx.renameColumn(Converted, "balance", "scaled");
      await tx.addColumn(Converted, "balance");
      await tx.execute(sql`update accounts set balance = scaled / 100.0`);
      await tx.dropColumn(Converted, "scaled");
    },
  }]);
  await other.repository(Accounts).insert({ balance: "3.96", token: TOKEN, state: "open" });
  assert.deepEqual(
    await db.query(sql`select balance from accounts`),
    [100, -0.05, 3.96].map((balance) => ({ balance })),
  );
});

Deno.test("storedAs keeps 18 digits on SQLite, and records the scale", async () => {
  await using db = await connect(":memory:");
  const define = (scale) =>
    table("t", { v: column.decimal({ scale, storedAs: "scaled", default: "1" }) });
  await db.createTable(define(2));
  await db.execute(sql`insert into t default values`);
  await db.repository(define(2)).insert({ v: "9999999999999999.99" });
  assert.deepEqual(await db.repository(define(2)).find(), [
    { v: "1.00" },
    { v: "9999999999999999.99" },
  ]);
  await assert.rejects(db.repository(define(4)).find(), /scale 4.*scale 2/);
});
