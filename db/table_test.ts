import assert from "node:assert/strict";
import { assertTypeChecks } from "../_testing/process.ts";
import { column, table } from "./mod.ts";

Deno.test("table() throws for an invalid definition", () => {
  const { serial, text, integer, json } = column;
  const cases = [
    [{}, /no columns/],
    [{ a: "text" }, /t\.a: expected a column/],
    [{ a: text({ primary: true }) }, /unknown option "primary"/],
    [{ or: text() }, /filters use that word/],
    [{ a: text(), b: text({ name: "A" }) }, /t\.b: t\.a has the same name/],
    [{ a: text({ name: "é".repeat(32) }) }, /1 to 63 bytes/],
    [{ a: serial(), b: text({ primaryKey: true }) }, /the whole primary key/],
    [{ a: text({ primaryKey: true, nullable: true }) }, /cannot be nullable/],
    [{ a: json({ unique: true }) }, /cannot be indexed/],
    [{ a: column.enum([]) }, /list of enum strings/],
    [{ a: column.enum(["x"], { default: "y" }) }, /expected one of "x"/],
    [{ a: column.decimal() }, /its scale is undefined/],
    [{ a: column.decimal({ scale: 19 }) }, /0 to 18/],
    [{ a: integer({ default: "1" }) }, /t\.a: expected a number/],
    [{ a: integer({ onDelete: "cascade" }) }, /needs `references`/],
  ];
  for (const [columns, message] of cases) assert.throws(() => table("t", columns), message);
  assert.throws(
    () => table("t", { a: text() }, { indexes: [{ columns: ["b"] }] }),
    /no such column/,
  );
});

Deno.test("rows, inserts, keys and filters are typed from the table", () =>
  assertTypeChecks(`
    import { column, connect, type PrimaryKey, type Table, table } from "@plinth/std/db";
    const Notes = table("Notes", {
      id: column.serial(),
      message: column.text({ name: "detail", unique: true }),
      status: column.boolean({ default: false }),
      due: column.date({ nullable: true }),
      made: column.date({ default: () => new Date() }),
      tags: column.json<string[]>({ default: [] }),
      parent: column.integer({ nullable: true, references: (): Table => Notes }),
    }, { indexes: [{ columns: ["status", "due"] }] });
    const Pairs = table("pairs", { a: column.text({ primaryKey: true }), b: column.bigint({ primaryKey: true }) });
    const notes = (await connect(":memory:")).repository(Notes);
    const note = await notes.insert({ message: "a" });
    same<typeof note, {
      id: number; message: string; status: boolean; due: Date | null; made: Date; tags: string[]; parent: number | null;
    }>(true);
    same<PrimaryKey<typeof Notes>, number>(true);
    const pair: PrimaryKey<typeof Pairs> = { a: "", b: 1n };
    await notes.find({ where: { or: [{ due: null }, { id: { in: [1] }, message: { like: "a%" } }] }, orderBy: { id: "desc" } });
    await notes.upsert(note, { on: "message" });
    // @ts-expect-error: message is required
    await notes.insert({});
    // @ts-expect-error: not nullable
    await notes.update({ id: 1 }, { status: null });
    // @ts-expect-error: wrong type
    await notes.find({ where: { id: { gt: "1" } } });
    // @ts-expect-error: no such column
    await notes.delete({ nope: 1 });
    // @ts-expect-error: wrong type
    column.integer({ default: "1" });
    // @ts-expect-error: no such option
    column.text({ unique: true, primary: true });
  `));

Deno.test("select, include, as and the columns of strings are typed by what is asked for", () =>
  assertTypeChecks(`
    import { column, connect, many, one, type Repository, type Row, sql, type Table, table } from "@plinth/std/db";
    const Users = table("users", { id: column.uuid({ primaryKey: true }), name: column.text() });
    const Posts = table("posts", {
      id: column.serial(),
      authorId: column.uuid({ references: Users }),
      editorId: column.uuid({ references: Users, nullable: true }),
      state: column.enum(["draft", "live"], { default: "draft" }),
      price: column.decimal({ scale: 2, nullable: true }),
    });
    const Comments = table("comments", { id: column.serial(), postId: column.integer(), by: column.uuid() });
    const db = await connect(":memory:");
    const posts = db.repository(Posts);
    const post = await posts.insert({ authorId: "" });
    same<typeof post, { id: number; authorId: string; editorId: string | null; state: "draft" | "live"; price: string | null }>(true);
    const found = await posts.find({
      select: ["id", "state"],
      where: { state: { ilike: "l%" } },
      include: {
        author: one(Users, "authorId"),
        editor: one(Users, "editorId", { select: ["name"] }),
        comments: many(Comments, "postId", { select: ["id"], orderBy: { by: "asc" }, include: { user: one(Users, "by") } }),
      },
    });
    type User = { id: string; name: string };
    same<typeof found, {
      id: number; state: "draft" | "live"; author: User; editor: { name: string } | null; comments: { id: number; user: User }[];
    }[]>(true);
    const whole = await posts.get(1, { include: { comments: many(Comments, "postId") } });
    same<[string | null, string], [NonNullable<typeof whole>["price"], NonNullable<typeof whole>["comments"][0]["by"]]>(true);
    const slim = await posts.findOne({ select: ["price"] });
    same<typeof slim, { price: string | null } | undefined>(true);
    const users = await db.query(sql\`select * from users\`, { as: Users });
    same<typeof users, User[]>(true);
    same<{ n: number }[], Awaited<ReturnType<typeof db.query<{ n: number }>>>>(true);
    const all = <T extends Table>(rows: Repository<T>, changes: Partial<Row<T>>): Promise<Row<T>[]> =>
      rows.updateAll(changes).then(() => rows.find({ limit: 1 }));
    await posts.update({ id: 1 }, { price: sql\`price + \${sql.value(Posts, "price", "1")}\`, state: "live" });
    await db.migrate([{ id: "1", transaction: false, up: (tx) => tx.addColumn(Posts, "price") }]);
    // @ts-expect-error: not in the enum
    await posts.insert({ authorId: "", state: "gone" });
    // @ts-expect-error: not in the enum
    column.enum(["a"], { default: "b" });
    // @ts-expect-error: no such column
    await posts.find({ select: ["nope"] });
    // @ts-expect-error: no such column
    await posts.find({ include: { author: one(Users, "nope") } });
    // @ts-expect-error: no such column
    many(Comments, "nope");
    // @ts-expect-error: no such column
    await db.addColumn(Posts, "nope");
  `));
