import { column, connect, sql, table } from "@plinth/std/db";

const [job, url] = Deno.args;
const Log = table("log", { id: column.serial(), text: column.text() });
await using db = await connect(url);
await db.migrate([
  {
    id: "create",
    up: (tx) => tx.query(sql`create table once (n integer)`).then(() => tx.createTable(Log)),
  },
  {
    id: "seed",
    up: (tx) =>
      new Promise((r) => setTimeout(r, 100)).then(() =>
        tx.repository(Log).insert({ text: "seed" })
      ),
  },
]);
for (let i = 0; job === "endless" || i < 100; i++) {
  const write = (queries) => queries.repository(Log).insert({ text: job });
  console.log((await (i % 2 ? write(db) : db.transaction(write))).id);
}
