import assert from "node:assert/strict";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { createTempDirectory } from "../../_testing/files.ts";
import { curl, LOOPBACK, sendRequest } from "../../_testing/http.ts";
import { runScript } from "../../_testing/process.ts";
import { requireProgram, testWith, unix } from "../../_testing/requirements.ts";
import { App, file, raw } from "../mod.ts";

function createSite(options) {
  const dir = createTempDirectory({
    "secret.txt": "secret",
    "public-old/secret.txt": "secret",
    "public/.env": "secret",
    "public/admin/a.txt": "secret",
    "public/.well-known/a": "known",
    "public/index.html": "home",
    "public/docs/index.html": "docs",
    "public/ten.txt": "0123456789",
    "public/empty.constructor": "",
    "public/søk 5%.ICO": "icon",
  });
  const app = new App().static("/s", dir.join("public"), options);
  app.use("/s/admin", () => new Response(null, { status: 404 }));
  return { ...dir, app, get: (path, headers) => sendRequest(app, path, { headers }) };
}

Deno.test("files come with their media type, and directories with their index page", async () => {
  using s = createSite();
  for (
    const [path, body, type] of [
      ["/s/", "home", "text/html; charset=utf-8"],
      ["/s/docs/", "docs", "text/html; charset=utf-8"],
      ["/s/ten.txt?v=1", "0123456789", "text/plain; charset=utf-8"],
      ["/s/søk 5%25.ICO", "icon", "image/x-icon"],
      ["/s/empty.constructor", "", "application/octet-stream"],
      ["/s/.well-known/a", "known", "application/octet-stream"],
    ]
  ) {
    const response = await s.get(path);
    assert.deepEqual([await response.text(), response.headers.get("content-type")], [body, type]);
  }
  assert.equal((await s.get("/s/docs?a=1")).headers.get("location"), "/s/docs/?a=1");
  assert.equal((await s.get("/s")).headers.get("location"), "/s/");
  using bare = createSite({ index: false, cacheControl: "max-age=60" });
  assert.equal((await bare.get("/s/")).status, 404);
  assert.equal((await bare.get("/s/ten.txt")).headers.get("cache-control"), "max-age=60");
});

Deno.test("a missing file goes to notFound, and only a present one gives a 405", async () => {
  using s = createSite();
  s.app.notFound(() => raw("lost")).get("/s/route", () => raw("route"));
  for (const path of ["/s/none", "/s/ten.txt/x", `/s/${"a".repeat(300)}`, "/s/.well-known/"]) {
    assert.equal(await (await s.get(path)).text(), "lost");
  }
  assert.equal(await (await s.get("/s/route")).text(), "route");
  assert.equal((await sendRequest(s.app, "/s/none", { method: "POST" })).status, 404);
  assert.equal((await sendRequest(s.app, "/s/ten.txt", { method: "POST" })).status, 405);
  assert.throws(() => s.app.static("/a", s.join("none")), Deno.errors.NotFound);
  assert.throws(() => s.app.static("/a", s.join("secret.txt")), /not a directory/);
});

Deno.test("ranges", async () => {
  using s = createSite();
  for (
    const [range, status, contentRange, body] of [
      ["-3", 206, "bytes 7-9/10", "789"],
      ["4-99", 206, "bytes 4-9/10", "456789"],
      ["0-0", 206, "bytes 0-0/10", "0"],
      ["-99", 206, "bytes 0-9/10", "0123456789"],
      ["10-", 416, "bytes */10"],
      ["-0", 416, "bytes */10"],
      ["6-2", 200, null, "0123456789"],
      ["0-1,4-5", 200, null, "0123456789"],
    ]
  ) {
    const response = await s.get("/s/ten.txt", { range: `bytes=${range}` });
    const found = [response.status, response.headers.get("content-range")];
    assert.deepEqual(found, [status, contentRange], range);
    if (body) assert.equal(await response.text(), body);
  }
  assert.equal((await s.get("/s/empty.constructor", { range: "bytes=-1" })).status, 200);
});

Deno.test("conditional requests follow the file's version", async () => {
  using s = createSite();
  const first = await s.get("/s/ten.txt");
  const etag = first.headers.get("etag");
  const date = first.headers.get("last-modified");
  const range = "bytes=1-";
  const conditions = [
    [{ "if-none-match": `"x", W/${etag}` }, 304, 200],
    [{ "if-modified-since": date }, 304, 200],
    [{ "if-none-match": '"x"', "if-modified-since": date }, 200, 200],
    [{ range, "if-range": etag }, 206, 200],
    [{ range, "if-range": date }, 206, 200],
    [{ "if-match": etag }, 200, 412],
    [{ "if-unmodified-since": date }, 200, 412],
  ];
  const statuses = () =>
    Promise.all(conditions.map(async ([headers]) => (await s.get("/s/ten.txt", headers)).status));
  assert.deepEqual(await statuses(), conditions.map((row) => row[1]));
  const later = new Date(Date.now() + 5000);
  Deno.utimeSync(s.join("public/ten.txt"), later, later);
  assert.deepEqual(await statuses(), conditions.map((row) => row[2]));
});

Deno.test("a response never holds the bytes of a later version of its file", async () => {
  using s = createSite();
  const [smallPath, largePath] = ["small.txt", "large.txt"].map((name) => s.join(`public/${name}`));
  Deno.writeTextFileSync(smallPath, "old");
  Deno.writeTextFileSync(largePath, "x".repeat(100_000));
  const small = await s.get("/s/small.txt");
  const large = await s.get("/s/large.txt");
  for (const path of [smallPath, largePath]) Deno.writeTextFileSync(path, "later");
  assert.equal(await small.text(), "old");
  await assert.rejects(large.text(), /changed while it was being sent/);
});

testWith([unix, requireProgram("curl")], "nothing comes from outside the root", async () => {
  using s = createSite();
  const links = { out: "../secret.txt", up: "..", old: "../public-old", env: ".env", loop: "loop" };
  // A link stands in for a file system that ignores case.
  for (const [name, target] of Object.entries({ ...links, ADMIN: "admin", in: "ten.txt" })) {
    Deno.symlinkSync(target, s.join("public", name));
  }
  await using server = s.app.serve(LOOPBACK);
  for (
    const path of [
      ...["../", "..%2f", "..%5c", "..\\", "%2e%2e/", "%252e%252e/", "up/", "old/", `${s.path}/`]
        .map((way) => `${way}secret.txt`),
      ...["ten.txt%00", ".env", "%2eenv", "out", "env", "loop"],
      ...["/admin/", "admin%2f", "docs/../admin/", "./admin/", "ADMIN/", "%61dmin/", "admin\\"]
        .map((way) => `${way}a.txt`),
    ]
  ) assert.equal((await curl(`${server.url}/s/${path}`)).status, 404, path);
  assert.equal((await curl(`${server.url}/s/in`)).body, "0123456789");

  const { stdout, stderr } = await runScript(
    `import { App } from "@plinth/std/web";
    const app = new App().static("/", "./public");
    for (const name of ["ten.txt", "out", "none"]) {
      console.log((await app.fetch(new Request("http://localhost/" + name))).status);
    }`,
    { cwd: s.path, flags: ["--allow-read=public"] },
  );
  assert.equal(stdout, "200\n404\n404\n", stderr);
});

testWith(
  [requireProgram("curl")],
  "a large file streams in chunks, and curl resumes it",
  async () => {
    const content = Array.from({ length: 300_000 }, (_, i) => i).join();
    using dir = createTempDirectory({ "big.txt": content });
    const app = new App().static("/", pathToFileURL(dir.path));
    const reader = (await sendRequest(app, "/big.txt")).body.getReader();
    assert.ok((await reader.read()).value.length < content.length / 4);
    await reader.cancel();

    await using server = app.serve(LOOPBACK);
    const url = `${server.url}/big.txt`;
    assert.equal((await curl(url, "--compressed")).body, content);
    assert.equal((await curl(url, "--compressed", "-C", "1000")).body, content.slice(1000));
    for (const args of [["-I"], []]) {
      assert.equal((await curl(url, ...args)).headers.get("content-length"), `${content.length}`);
    }
  },
);

Deno.test("file sends one file, within a root if it is given one", async () => {
  using s = createSite();
  const request = new Request("http://localhost/");
  const root = s.join("public");
  const saved = await file(request, "ten.txt", { root, download: true, type: "a/b" });
  assert.equal(saved.headers.get("content-disposition"), 'attachment; filename="ten.txt"');
  assert.deepEqual([saved.headers.get("content-type"), await saved.text()], ["a/b", "0123456789"]);
  const named = await file(request, s.join("secret.txt"), { download: 'é"\r\n(.txt' });
  assert.equal(
    named.headers.get("content-disposition"),
    `attachment; filename="____(.txt"; filename*=UTF-8''%C3%A9%22%0D%0A%28.txt`,
  );
  for (const args of [["../secret.txt", { root }], [root], [s.join("none")], ["a\0"]]) {
    await assert.rejects(file(request, ...args), { status: 404 });
  }
});

Deno.test("only an HTTP date is a condition, and no file was modified in the future", async () => {
  using s = createSite();
  const touch = (date) => Deno.utimeSync(s.join("public/ten.txt"), date, date);
  const status = async (name, date) => (await s.get("/s/ten.txt", { [name]: date })).status;
  touch(new Date("2020-03-04T10:00:00Z"));
  const forms = (second) => [
    `Wed, 04 Mar 2020 ${second} GMT`,
    `Wednesday, 04-Mar-20 ${second} GMT`,
    `Wed Mar  4 ${second} 2020`,
  ];
  for (const date of forms("10:00:00")) assert.equal(await status("if-modified-since", date), 304);
  for (const date of forms("09:59:59")) {
    assert.equal(await status("if-modified-since", date), 200);
    assert.equal(await status("if-unmodified-since", date), 412);
  }
  for (const date of ["2099", "2099-01-01", "x 2099", forms("10:00:00").join(", ")]) {
    assert.equal(await status("if-modified-since", date), 200, date);
  }
  assert.equal(await status("if-unmodified-since", "1999"), 200);

  touch(new Date("2090-01-01"));
  const date = (await s.get("/s/ten.txt")).headers.get("last-modified");
  assert.ok(Date.parse(date) <= Date.now(), date);
});

Deno.test("without a root, a name from the request cannot leave its directory", async () => {
  using directory = createTempDirectory({
    "private.txt": "private",
    "uploads/a..b.txt": "public",
    "uploads/.env": "private",
  });
  const uploads = directory.join("uploads");
  const secret = directory.join("private.txt");
  for (const buildPath of [
    (name) => `${uploads}/${name}`,
    (name) => resolve(uploads, name),
    (name) => new URL(name, `file://${uploads}/`),
  ]) {
    const app = new App().get("/files/:name", (c) => file(c.request, buildPath(c.params.name)))
      .get("/tree/*", (c) => file(c.request, buildPath(c.params["*"])))
      .get("/", (c) => file(c.request, buildPath(c.query.get("name"))));
    for (const name of [
      "../private.txt",
      "x/../../private.txt",
      "%2e%2e/private.txt",
      secret,
      ".env",
      "a..b.txt",
    ]) {
      for (const route of ["/files/", "/tree/", "/?name="]) {
        const response = await sendRequest(app, route + encodeURIComponent(name));
        assert.equal(response.status, name === "a..b.txt" ? 200 : 404, route + name);
      }
    }
  }
});
