import { DatabaseSync } from "node:sqlite";
import { column, connect, many, one, sql, table } from "@plinth/std/db";
import { and, asc, eq, gt, relations } from "drizzle-orm";
import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { type AsyncRemoteCallback, drizzle } from "drizzle-orm/sqlite-proxy";
import { type Generated, Kysely, SqliteDialect } from "kysely";
import { compare } from "./_harness.ts";

interface Item {
  id: number;
  name: string;
  shelf: number;
  price: number;
}

const ROWS = 10_000;
const items = Array.from(
  { length: ROWS },
  (_, i) => ({ name: `item ${i}`, shelf: i % 500, price: i % 97 + 0.5 }),
);

// All run in memory, where no disk hides their cost.
function open(): DatabaseSync {
  const database = new DatabaseSync(":memory:");
  database.exec(`
    create table items (id integer primary key autoincrement, name text not null,
      shelf integer not null, price real not null) strict;
    create index by_shelf on items (shelf)`);
  return database;
}

const Items = table("items", {
  id: column.serial(),
  name: column.text(),
  shelf: column.integer({ index: true }),
  price: column.real(),
});
await using db = await connect(":memory:");
await db.createTable(Items);
const ours = db.repository(Items);

// Neither peer has a driver for node:sqlite. These do what their better-sqlite3 drivers do.
const forKysely = open();
const kysely = new Kysely<{ items: Omit<Item, "id"> & { id: Generated<number> } }>({
  dialect: new SqliteDialect({
    database: {
      close() {},
      prepare(sql) {
        const statement = forKysely.prepare(sql);
        return {
          reader: true,
          all: (values) => statement.all(...values as []),
          run: (values) => statement.run(...values as []),
          iterate: (values) => statement.iterate(...values as []),
        };
      },
    },
  }),
});

const forDrizzle = open();
const proxy: AsyncRemoteCallback = (sql, values, method) => {
  const statement = forDrizzle.prepare(sql);
  (statement as unknown as { setReturnArrays(on: boolean): void }).setReturnArrays(true);
  const rows = method === "get" ? statement.get(...values) : statement.all(...values);
  return Promise.resolve({ rows: rows as unknown as unknown[] });
};
const orm = drizzle(proxy);
const shop = sqliteTable("items", {
  id: integer().primaryKey({ autoIncrement: true }),
  name: text().notNull(),
  shelf: integer().notNull(),
  price: real().notNull(),
});

const raw = open();
const rawGet = raw.prepare("select * from items where id = ?");
const rawFind = raw.prepare(
  "select * from items where shelf = ? and price > ? order by id limit 10",
);
const rawInsert = raw.prepare(
  "insert into items (name, shelf, price) values (?, ?, ?) returning *",
);

function row(
  name: string,
  operations: number,
  run: Record<string, (i: number) => unknown>,
): Promise<unknown> {
  const contenders = Object.entries(run).map(([contender, once]) => [contender, async () => {
    let result;
    for (let i = 0; i < operations; i++) result = contender === "raw" ? once(i) : await once(i);
    return JSON.stringify(result);
  }]);
  return compare({ name, operations, runs: 11, contenders: Object.fromEntries(contenders) });
}

/** 1,000 posts by 50 users, with 5 comments each. Both have the same rows and indexes. */
async function blog(): Promise<Record<string, (i: number) => unknown>> {
  const Users = table("users", { id: column.serial(), name: column.text() });
  const Posts = table("posts", {
    id: column.serial(),
    title: column.text(),
    authorId: column.integer({ references: Users }),
  });
  const Comments = table("comments", {
    id: column.serial(),
    postId: column.integer({ references: Posts, index: true }),
    body: column.text(),
  });
  for (const each of [Users, Posts, Comments]) await db.createTable(each);
  const definitions = await db.query<{ sql: string }>(
    sql`select sql from sqlite_schema where tbl_name in ('users', 'posts', 'comments')`,
  );
  for (const definition of definitions) forDrizzle.exec(definition.sql);

  const id = () => integer().primaryKey();
  const users = sqliteTable("users", { id: id(), name: text().notNull() });
  const posts = sqliteTable("posts", {
    id: id(),
    title: text().notNull(),
    authorId: integer().notNull(),
  });
  const comments = sqliteTable("comments", {
    id: id(),
    postId: integer().notNull(),
    body: text().notNull(),
  });
  const schema = {
    users,
    posts,
    comments,
    ofPosts: relations(posts, ({ one, many }) => ({
      author: one(users, { fields: [posts.authorId], references: [users.id] }),
      comments: many(comments),
    })),
    ofComments: relations(comments, ({ one }) => ({
      post: one(posts, { fields: [comments.postId], references: [posts.id] }),
    })),
  };
  const related = drizzle(proxy, { schema });

  const list = <T>(length: number, make: (i: number) => T) =>
    Array.from({ length }, (_, i) => make(i));
  const people = list(50, (i) => ({ name: `User ${i}` }));
  const articles = list(1000, (i) => ({ title: `The post number ${i}`, authorId: i % 50 + 1 }));
  const remarks = list(
    5000,
    (i) => ({ postId: i % 1000 + 1, body: `Comment ${i}, of a few words` }),
  );
  await db.repository(Users).insertMany(people);
  await db.repository(Posts).insertMany(articles);
  await db.repository(Comments).insertMany(remarks);
  await related.insert(users).values(people);
  await related.insert(posts).values(articles);
  await related.insert(comments).values(remarks);

  return {
    plinth: (i) =>
      db.repository(Posts).find({
        where: { id: { gt: i % 20 * 40 } },
        limit: 100,
        include: { author: one(Users, "authorId"), comments: many(Comments, "postId") },
      }),
    drizzle: (i) =>
      related.query.posts.findMany({
        where: gt(posts.id, i % 20 * 40),
        orderBy: asc(posts.id),
        limit: 100,
        with: { author: true, comments: { orderBy: asc(comments.id) } },
      }),
  };
}

const insertMany = {
  plinth: () => ours.insertMany(items),
  kysely: () => kysely.insertInto("items").values(items).returningAll().execute(),
  drizzle: () => orm.insert(shop).values(items).returning(),
  raw() {
    raw.exec("begin");
    const rows = items.map(({ name, shelf, price }) => rawInsert.get(name, shelf, price));
    raw.exec("commit");
    return rows;
  },
};
for (const fill of Object.values(insertMany)) await fill();

await row("get by key", 5000, {
  plinth: (i) => ours.get(i + 1),
  kysely: (i) => kysely.selectFrom("items").selectAll().where("id", "=", i + 1).executeTakeFirst(),
  drizzle: (i) => orm.select().from(shop).where(eq(shop.id, i + 1)).get(),
  raw: (i) => rawGet.get(i + 1),
});
await row("filtered find, 10 rows", 1500, {
  plinth: (i) => ours.find({ where: { shelf: i % 500, price: { gt: 20 } }, limit: 10 }),
  kysely: (i) =>
    kysely.selectFrom("items").selectAll().where("shelf", "=", i % 500).where("price", ">", 20)
      .orderBy("id").limit(10).execute(),
  drizzle: (i) =>
    orm.select().from(shop).where(and(eq(shop.shelf, i % 500), gt(shop.price, 20))).orderBy(shop.id)
      .limit(10),
  raw: (i) => rawFind.all(i % 500, 20),
});
await row("100 posts with author and comments", 200, await blog());
await row("single insert", 1500, {
  plinth: (i) => ours.insert(items[i]!),
  kysely: (i) => kysely.insertInto("items").values(items[i]!).returningAll().executeTakeFirst(),
  drizzle: (i) => orm.insert(shop).values(items[i]!).returning().get(),
  raw: (i) => rawInsert.get(items[i]!.name, items[i]!.shelf, items[i]!.price),
});
await row("insertMany, 10,000 rows", 1, insertMany);
