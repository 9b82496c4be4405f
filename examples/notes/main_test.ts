import assert from "node:assert/strict";
import { testOnBothEngines } from "../../_testing/databases.ts";
import { startService } from "../../_testing/servers.ts";

const start = (DATABASE_URL) => startService(`${import.meta.dirname}/main.ts`, { DATABASE_URL });

async function sendRequest({ url }, method, path, body) {
  const response = await fetch(url + path, {
    method,
    body: typeof body === "object" ? JSON.stringify(body) : body,
  });
  const text = await response.text();
  return [response.status, text && JSON.parse(text), response.headers.get("content-location")]
    .filter(Boolean);
}

const errorResult = (status, message) => [status, { status, message }];
const INVALID = errorResult(400, "Invalid JSON Payload");
const MISSING = errorResult(404, "Note not found");
const REPEATED = errorResult(400, "Please provide a unique message for Note");

testOnBothEngines("the notes API", {
  async "answers each route, and keeps its notes across a restart"(_db, url) {
    await using service = await start(url);
    const first = { id: 1, message: "'); drop table Notes; --", status: true };
    const second = { id: 2, message: "milk", status: false };
    const steps = [
      ["POST", "/notes", { ...first, id: 9 }, [201, first, "/notes/1"]],
      ["POST", "/notes", { message: "milk" }, [201, second, "/notes/2"]],
      ["POST", "/notes", second, REPEATED],
      ...["{", "[]", { message: 5 }, { message: "a\0" }].map((
        body,
      ) => ["POST", "/notes", body, INVALID]),
      ["GET", "/notes/", undefined, [200, [first, second]]],
      ["GET", "/notes/2", undefined, [200, second]],
      ...["9", "x", "1e0", "9".repeat(30)].map((id) => ["GET", `/notes/${id}`, undefined, MISSING]),
      ["PUT", "/notes/1", first, [200, first]],
      ["PUT", "/notes/1", second, REPEATED],
      ["PUT", "/notes/1", "", INVALID],
      ["PUT", "/notes/9", second, MISSING],
      ["DELETE", "/notes/2", undefined, [204]],
      ["DELETE", "/notes/2", undefined, [204]],
    ];
    for (const [method, path, body, expected] of steps) {
      assert.deepEqual(
        await sendRequest(service, method, path, body),
        expected,
        `${method} ${path}`,
      );
    }
    assert.match(await (await fetch(service.url)).text(), /^Welcome/);
    assert.equal((await service.stop()).code, 0);

    await using restarted = await start(url);
    assert.deepEqual(await sendRequest(restarted, "GET", "/notes"), [200, [first]]);
    const racing = await Promise.all(
      Array.from({ length: 10 }, () => sendRequest(restarted, "POST", "/notes", second)),
    );
    assert.deepEqual(racing.map(([status]) => status).sort(), [201, ...Array(9).fill(400)]);
  },
});
