import * as plinth from "@plinth/std/db";
import { type Cases, equal, fails, SERVERS } from "../kit.ts";

const { column, connect, many, one, sql, table } = plinth;

export const runtimes = SERVERS;

const Users = table("users", { id: column.serial(), name: column.text({ unique: true }) });
const POST = {
  id: column.serial(),
  by: column.integer({ references: Users, onDelete: "cascade" }),
  bytes: column.blob({ default: Uint8Array.of(0, 255) }),
  at: column.date(),
  big: column.bigint(),
  price: column.decimal({ scale: 2 }),
  tags: column.json(),
  live: column.boolean(),
};
const Posts = table("posts", POST);
const ROW = { by: 1, at: new Date(5), big: 2n ** 62n, price: "4.50", tags: ["a"], live: true };

async function exercise(target: string) {
  await using db = await connect(target);
  const up = (tx) => tx.createTable(Users).then(() => tx.createTable(Posts));
  equal(await db.migrate([{ id: "1", up }]), ["1"]);
  const [users, posts] = [db.repository(Users), db.repository(Posts)];
  const user = await users.insert({ name: "Émile" });
  const post = await posts.insert(ROW);
  equal(post, { id: 1, bytes: Uint8Array.of(0, 255), ...ROW });
  equal(
    await posts.find({ where: { bytes: post.bytes }, include: { author: one(Users, "by") } }),
    [{ ...post, author: user }],
  );
  await fails(() => users.insert({ name: "Émile" }), /^UniqueViolationError.*name/);
  await fails(() => posts.insert({ ...ROW, by: 9 }), /^ForeignKeyViolationError/);
  await fails(
    () => db.transaction((tx) => tx.repository(Users).deleteAll().then(() => users.count())),
    /inside its own transaction/,
  );

  await db.execute(sql`create table invoices (issued timestamp, total numeric(10,2))`);
  await db.execute(sql`insert into invoices values ('2021-01-01 00:00:00', 25.00)`);
  const invoices = db.repository(
    table("invoices", { issued: column.date(), total: column.decimal({ scale: 2 }) }),
  );
  equal(await invoices.delete({ issued: { gt: new Date("2999-01-01") } }), 0);
  equal(await invoices.find({ where: { total: { gt: "3.96" } } }), [{
    issued: new Date("2021-01-01"),
    total: "25.00",
  }]);

  equal(await db.query(sql`select * from users`), [user]);
  const Wider = table("users", {
    id: column.serial(),
    nick: column.text({ default: () => "Émile" }),
  });
  await db.migrate([{ id: "2", up: (tx) => tx.addColumn(Wider, "nick") }]);
  equal(await db.query(sql`select * from users`), [{ ...user, nick: "Émile" }]);
  await db.dropColumn(Wider, "name");
  await fails(() => db.execute(sql`update users set nick = null`), /not.null/i);
  equal(
    await db.repository(Wider).find({
      where: { nick: { ilike: "éMILE" } },
      include: { posts: many(Posts, "by") },
    }),
    [{ id: 1, nick: "Émile", posts: [post] }],
  );
  equal([await db.execute(sql`delete from users`), await posts.count()], [1, 0]);
}

export default {
  "PostgreSQL keeps values, relations and rows through changes": ({ input }) =>
    exercise(input.postgres),
  "a SQLite file keeps values, relations and rows through changes": ({ directory }) =>
    exercise(`${directory}/a.db`),
} satisfies Cases;
