import assert from "node:assert/strict";
import { join } from "node:path";
import { isSelected, OURS } from "./_harness.ts";
import { compareRates, startServer } from "./_http.ts";

const NOTE = { title: "Buy milk", tags: ["home", "today"], done: false };

function post(url: string, body: string): Promise<Response> {
  return fetch(url, { method: "POST", body, headers: { "content-type": "application/json" } });
}

const rows = [
  {
    name: "GET, one of 100 routes",
    path: "/api/kind73/42",
    expected: { id: "42", title: "A note", done: false },
  },
  { name: "POST, validated", path: "/api/notes", body: JSON.stringify(NOTE), expected: NOTE },
];
const servers = await Promise.all(
  [OURS, "hono", "express", "bare"].map((name) => startServer("web/servers.ts", name)),
);
try {
  for (const { name, path, body, expected } of rows.filter(({ name }) => isSelected(name))) {
    const urls = servers.map(({ origin }) => origin + path);
    for (const url of urls) {
      assert.deepEqual(await (await (body ? post(url, body) : fetch(url))).json(), expected);
      if (body) assert.equal((await post(url, "{}")).status, 400);
    }
    const script = body ? ["-s", join(import.meta.dirname!, "web/post.lua")] : [];
    compareRates(name, servers, (i) => [...script, urls[i]!], { BODY: body ?? "" });
  }
} finally {
  await Promise.all(servers.map((server) => server.stop()));
}
