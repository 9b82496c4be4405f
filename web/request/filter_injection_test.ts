import assert from "node:assert/strict";
import { z } from "zod";
import { testOnBothEngines } from "../../_testing/databases.ts";
import { sendRequest } from "../../_testing/http.ts";
import { column, table } from "../../db/mod.ts";
import { App } from "../mod.ts";

const Users = table("users", { id: column.serial(), token: column.text() });

async function parseBody(body, schema?) {
  let parsed;
  const app = new App().post("/", async (c) => {
    parsed = await c.json(schema);
    return new Response();
  });
  const headers = { "content-type": "application/json" };
  await sendRequest(app, "/", { method: "POST", body: JSON.stringify(body), headers });
  return parsed;
}

testOnBothEngines("a request body in a filter", {
  async "an object is not read as operators, on the table's first use or later"(db) {
    await db.createTable(Users);
    const users = db.repository(Users);
    const body = await parseBody({ token: { ne: "" }, list: [{ token: { like: "%" } }] });
    const error = { name: "TypeError", code: "ERR_UNTRUSTED_FILTER" };
    await assert.rejects(users.find({ where: { token: body.token } }), error);
    await users.insert({ token: "secret" });
    await assert.rejects(users.count({ where: { or: body.list } }), error);
    await assert.rejects(users.update({ token: body.token }, { token: "" }), error);
    await assert.rejects(users.delete({ token: await parseBody({ gt: "" }) }), error);
    assert.deepEqual(await users.find({ where: await parseBody({ token: "secret" }) }), [
      { id: 1, token: "secret" },
    ]);
  },

  async "operators that passed a schema are accepted"(db) {
    await db.createTable(Users);
    await db.repository(Users).insert({ token: "a" });
    const id = await parseBody({ gt: 0 }, z.object({ gt: z.number() }));
    assert.equal(await db.repository(Users).count({ where: { id } }), 1);
  },
});
