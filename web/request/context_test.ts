import assert from "node:assert/strict";
import * as v from "valibot";
import { z } from "zod";
import { sendRequest } from "../../_testing/http.ts";
import { assertTypeChecks } from "../../_testing/process.ts";
import { fc } from "../../_testing/property.ts";
import { App, html, withCookie } from "../mod.ts";

const json = async (...args) => await (await sendRequest(...args)).json();

Deno.test("parseQuery gives the schema's output, or a 400 with issues", async () => {
  const Page = z.object({
    page: z.coerce.number().min(1).default(1),
    tag: z.array(z.string()).optional(),
  });
  const app = new App().get("/", async (c) => Response.json(await c.parseQuery(Page)));
  assert.deepEqual(await json(app, "/"), { page: 1 });
  assert.deepEqual(await json(app, "/?page=2&tag=a&tag=%C3%A9"), { page: 2, tag: ["a", "é"] });
  assert.deepEqual(await json(app, "/?tag[]=a&__proto__=x"), { page: 1, tag: ["a"] });
  const { status, message, issues } = await json(app, "/?page=0");
  assert.deepEqual([status, issues[0].path], [400, ["page"]]);
  assert.match(message, /^Invalid query at page/);
  assert.equal((await json(app, "/?tag=%E9")).status, 400);
});

Deno.test("parseParams gives the schema's output, or the app's 404", async () => {
  const Id = v.objectAsync({ id: v.pipe(v.string(), v.digits(), v.transform(Number)) });
  const handler = async (c) => Response.json(await c.parseParams(Id));
  const app = new App().get("/:id", handler);
  assert.deepEqual(await json(app, "/7"), { id: 7 });
  assert.deepEqual(await json(app, "/x"), { status: 404, message: 'Cannot find "/x"' });
  const page = await sendRequest(app.notFound(() => html`Gone`), "/x");
  assert.deepEqual([page.status, await page.text()], [404, "Gone"]);
  assert.equal((await sendRequest(app.notFound(handler), "/x")).status, 404);
});

const read = (cookie, name = "a") =>
  json(new App().get("/", (c) => Response.json(c.cookie(name) ?? null)), "/", {
    headers: { cookie },
  });
const line = (...args) => withCookie(new Response(), ...args).headers.get("set-cookie");

Deno.test("any text survives a cookie, and adds nothing to its header", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a;,="\\ %2\r\n\0é😀') });
  await fc.assert(fc.asyncProperty(text, async (value) => {
    const [pair, ...attributes] = line("a", value).split("; ");
    assert.deepEqual(attributes, ["Path=/", "HttpOnly", "Secure", "SameSite=Lax"]);
    assert.equal(await read(`ba=1; ${pair}; a=older`), value);
  }));
  assert.deepEqual(
    [
      await read('a="b c"'),
      await read("a=50%"),
      await read("a=b=c"),
      await read("b=1", "constructor"),
    ],
    ["b c", "50%", "b=c", null],
  );
});

Deno.test("withCookie keeps other cookies, does not mutate the response, and rejects what browsers drop", () => {
  const shared = Response.redirect("https://example.com/");
  const both = withCookie(withCookie(shared, "a", "1", { maxAge: 1500 }), "b", "", {
    ...{ maxAge: 0, path: "/b", httpOnly: false, secure: false, sameSite: "strict" },
  });
  assert.deepEqual(
    [both.status, shared.headers.has("set-cookie"), both.headers.getSetCookie()],
    [302, false, [
      "a=1; Max-Age=2; Path=/; HttpOnly; Secure; SameSite=Lax",
      "b=; Max-Age=0; Path=/b; SameSite=Strict",
    ]],
  );
  const bad = [
    ["a;b", ""],
    ["a\r\nb", ""],
    ["", ""],
    ["a", undefined],
    ["a", "é".repeat(700)],
    ["a", "", { path: "/; Domain=b" }],
    ["a", "", { domain: "b\r\nx: y" }],
    ["a", "", { sameSite: "lax; x" }],
    ["a", "", { maxAge: NaN }],
    ["a", "", { sameSite: "none", secure: false }],
    ["__Host-a", "", { path: "/b" }],
  ];
  for (const args of bad) assert.throws(() => line(...args), /Cannot set (a|the) cookie/);
});

Deno.test("a route's middleware and handler are typed by its pattern and its schemas", () =>
  assertTypeChecks(`
    import { App, cors, type Middleware } from "@plinth/std/web";
    import { z } from "zod";
    const login: Middleware<{ user: string }> = (_c, next) => next();
    const app = new App<{ user: string }>();
    app.get("/:id", cors(), login, (c, next) => c.params.id.length > 1 ? next() : new Response(), async (c) => {
      same<[string, string], [typeof c.params.id, typeof c.state.user]>(true);
      const { id } = await c.parseParams(z.object({ id: z.coerce.number() }));
      const { q } = await c.parseQuery(z.object({ q: z.string() }));
      const address: Deno.NetAddr | undefined = c.remoteAddr;
      return Response.json([id.toFixed(), q.length, address]);
    });
    Deno.serve(app.fetch);
    // @ts-expect-error: no such parameter
    app.post("/:id", login, (c) => new Response(c.params.other));
    // @ts-expect-error: the last one is the handler
    app.put("/", login);
  `));

Deno.test("a single value or file satisfies a schema that expects a list", async () => {
  const schemas = [
    z.object({
      tag: z.array(z.string()),
      id: z.array(z.string()).optional(),
      page: z.string().regex(/^\d$/),
    }),
    v.object({
      tag: v.array(v.string()),
      id: v.optional(v.array(v.string())),
      page: v.pipe(v.string(), v.regex(/^\d$/)),
    }),
  ];
  for (const schema of schemas) {
    const app = new App().get("/", async (c) => Response.json(await c.parseQuery(schema)));
    const get = async (query) => await (await sendRequest(app, `/?${query}`)).json();
    assert.deepEqual(await get("tag=a&id=1&page=2"), { tag: ["a"], id: ["1"], page: "2" });
    const { issues } = await get("tag=a&page=x");
    assert.deepEqual(issues.map(({ path }) => path), [["page"]]);
    assert.doesNotMatch(issues[0].message, /array/i);
  }
  const Upload = z.object({ files: z.array(z.file()) });
  const app = new App().post(
    "/",
    async (c) => Response.json((await c.form(Upload)).files.map(({ name }) => name)),
  );
  const body = new FormData();
  body.append("files", new File(["a"], "a.txt"));
  assert.deepEqual(await (await sendRequest(app, "/", { method: "POST", body })).json(), ["a.txt"]);
});
