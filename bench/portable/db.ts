import { DatabaseSync } from "node:sqlite";
import { column, connect, table } from "@plinth/std/db";
import { compare, OURS } from "../_harness.ts";

const rows = Array.from({ length: 5000 }, (_, i) => ({
  id: i % 999,
  name: `item ${i}`,
  price: i + 0.5,
}));
const Items = table("items", {
  id: column.integer({ primaryKey: true }),
  name: column.text(),
  price: column.real(),
});
const db = await connect(":memory:");
await db.createTable(Items);
const repository = db.repository(Items);

const database = new DatabaseSync(":memory:");
database.exec(
  "create table items (id integer primary key, name text not null, price real not null) strict",
);
const upsert = database.prepare(`insert into items values (?, ?, ?)
  on conflict (id) do update set name = excluded.name, price = excluded.price returning *`);

await compare<unknown>({
  name: "db SQLite upsert",
  operations: rows.length,
  contenders: {
    async [OURS](): Promise<unknown> {
      let stored;
      for (const row of rows) stored = await repository.upsert(row);
      return { ...stored };
    },
    "a raw statement"(): unknown {
      let stored;
      for (const { id, name, price } of rows) stored = upsert.get(id, name, price);
      return { ...stored };
    },
  },
});
await db.close();
