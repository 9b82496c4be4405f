import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { assertTypeChecks, runScript } from "../_testing/process.ts";
import { assertProperty, fc } from "../_testing/property.ts";
import {
  DatabaseStore,
  MemoryStore,
  newSessionId,
  RedisStore,
  SessionEndedError,
  Sessions,
  verifySessionId,
} from "./mod.ts";

const K1 = "1".repeat(32);
const K2 = "2".repeat(32);
const MINUTE = 60_000;

/** `visit` makes one request, in which `action` gets the session. */
function createSite(options = {}) {
  const store = options.store ?? new MemoryStore();
  const sessions = new Sessions({ secrets: [K1], ...options, store });
  async function visit(cookie, action = () => {}, url = "http://127.0.0.1/") {
    let seen;
    const response = await sessions.wrap(async (_request, session) => {
      seen = session;
      const result = await action(session);
      return result instanceof Response ? result : new Response();
    })(new Request(url, { headers: cookie ? { cookie } : {} }));
    const line = response.headers.getSetCookie().at(-1);
    return { response, line, cookie: line?.split(";")[0], session: seen, data: seen?.data };
  }
  const login = async (data = { n: 0 }) =>
    (await visit("", (session) => session.save(data))).cookie;
  return { store, sessions, visit, login };
}

async function countSessions(store) {
  return (await Array.fromAsync(store.all())).length;
}

function fakeTime() {
  const real = Date.now;
  let now = real();
  Date.now = () => now;
  return { pass: (ms) => now += ms, [Symbol.dispose]: () => void (Date.now = real) };
}

Deno.test("anonymous requests leave no record and get no cookie", async () => {
  const { store, visit } = createSite();
  for (let i = 0; i < 50; i++) {
    const { line, session, response } = await visit();
    assert.deepEqual(
      [line, session.id, session.signedId, session.csrfToken, session.data],
      Array(5).fill(undefined),
    );
    assert.deepEqual(
      [
        session.verifyCsrf(undefined),
        session.verifyCsrf(""),
        response.headers.has("cache-control"),
      ],
      [false, false, false],
    );
    await assert.rejects(session.update(() => ({})), SessionEndedError);
  }
  assert.equal(store.size, 0);
});

Deno.test("the cookie has safe defaults, and each can be set", async () => {
  const attributes = async (options, url) =>
    (await createSite(options).visit("", (session) => session.save({}), url)).line.replace(
      /=.*?;/,
      ";",
    );
  using _time = fakeTime();
  assert.equal(await attributes({}), "sid; Max-Age=2592000; Path=/; HttpOnly; SameSite=Lax");
  assert.equal(
    await attributes({ maxAge: 0 }, "https://a.test/"),
    "sid; Max-Age=34560000; Path=/; HttpOnly; Secure; SameSite=Lax",
  );
  const cookie = {
    name: "s",
    path: "/a",
    domain: "a.test",
    httpOnly: false,
    sameSite: "strict",
    secure: true,
  };
  assert.equal(
    await attributes({ cookie, maxAge: 5000 }),
    "s; Max-Age=5; Domain=a.test; Path=/a; Secure; SameSite=Strict",
  );
  assert.match(await attributes({ cookie: { name: "__Host-id" } }), /Secure/);
});

Deno.test("bad options throw at start-up, and show no secret", () => {
  const cases = [
    [{ secrets: ["hunter2"] }, /only 7 bytes/],
    [{ secrets: [K1, undefined] }, /a secret is missing/],
    [{ secrets: [] }, /non-empty array/],
    [{ secrets: "hunter2".repeat(9) }, /non-empty array/],
    [{ store: new Map() }, /must be a store/],
    [{ maxAge: NaN }, /maxAge/],
    [{ idleTimeout: -1 }, /idleTimeout/],
    [{ cookie: { name: "a b" } }, /session cookie/],
    [{ cookie: { path: "/\r\nX: 1" } }, /session cookie/],
    [{ cookie: { sameSite: "none", secure: false } }, /needs secure/],
    [{ cookie: { name: "__Host-a", path: "/a" } }, /no domain/],
  ];
  for (const [options, reason] of cases) {
    assert.throws(
      () => createSite(options),
      ({ message }) => reason.test(message) && !message.includes("hunter2"),
    );
  }
  assert.throws(
    () => createSite().sessions.current(new Request("http://127.0.0.1/")),
    /wrap or middleware/,
  );
});

Deno.test("ids are signed by HMAC-SHA-256, and no other string verifies", async () => {
  const { id, signed } = newSessionId(K1);
  assert.equal(
    signed,
    `s1.${id}.${createHmac("sha256", K1).update(`s1.${id}`).digest("base64url")}`,
  );
  assert.deepEqual([K1, K2].map((secret) => verifySessionId(signed, secret)), [id, undefined]);
  await assertProperty(
    fc.nat(signed.length - 1),
    fc.oneof(fc.nat(127), fc.constant(0)),
    (at, code) => {
      // 0 stands for the character that has the same low byte.
      const changed = [...signed].with(at, String.fromCharCode(code || signed.charCodeAt(at) + 256))
        .join("");
      assert.equal(verifySessionId(changed, K1), changed === signed ? id : undefined);
    },
  );
});

Deno.test("an id that the store does not hold is never adopted", async () => {
  const { id, signed } = newSessionId(K1);
  const { visit, sessions } = createSite();
  assert.notEqual((await visit(`sid=${signed}`, (session) => session.save({}))).session.id, id);
  assert.deepEqual(
    [await sessions.load(signed), await sessions.load(undefined)],
    [undefined, undefined],
  );
});

Deno.test("the live cookie is found among others", async () => {
  const { visit, login } = createSite();
  const ended = await login();
  const live = await login({ n: 7 });
  await visit(ended, (session) => session.destroy());
  for (
    const header of [
      `promo=5%; ${ended}; ${live}`,
      `${live};${ended}; flag; promo=5%`,
      `x${ended}; sid=; ${live}`,
    ]
  ) {
    assert.deepEqual((await visit(header)).data, { n: 7 });
  }
});

Deno.test("an older secret is accepted and replaced, and a dropped one means no session", async () => {
  const { store, login } = createSite();
  const old = await login();
  const { cookie, data } = await createSite({ store, secrets: [K2, K1] }).visit(old);
  const { visit } = createSite({ store, secrets: [K2] });
  assert.deepEqual(
    [data, (await visit(cookie)).data, (await visit(cookie)).line, (await visit(old)).data],
    [{ n: 0 }, { n: 0 }, undefined, undefined],
  );
});

Deno.test("a slow request cannot undo a logout or a regenerate", async () => {
  const writes = [
    (s) => s.save({ n: 1 }),
    (s) => s.update((data) => data),
    (s) => s.regenerate(),
    (s) => s.regenerate({ n: 1 }),
  ];
  for (const ending of ["logout", "destroy", "regenerate"]) {
    for (const write of [...writes, undefined]) {
      const { store, login } = createSite();
      const cookie = await login();
      const { visit } = createSite({ store, secrets: [K2, K1], idleTimeout: MINUTE });
      const slow = await visit(cookie, async (session) => {
        const { line = "" } = await visit(cookie, (fast) => fast[ending]());
        assert.match(
          line,
          { logout: /^sid=; Max-Age=0/, destroy: /^$/, regenerate: /^sid=s1/ }[ending],
        );
        if (write) await assert.rejects(write(session), SessionEndedError);
      });
      assert.deepEqual(
        [slow.line, (await visit(cookie)).data, await countSessions(store)],
        [undefined, undefined, Number(ending === "regenerate")],
      );
    }
  }
});

Deno.test("under any interleaving, no acknowledged update is lost, and a regenerate carries them all", () =>
  fc.assert(
    fc.asyncProperty(
      fc.scheduler(),
      fc.array(fc.constantFrom("update", "update", "regenerate"), { maxLength: 6 }),
      async (scheduler, actions) => {
        const { store, login, visit } = createSite();
        let cookie = await login();
        const delayed = Object.fromEntries(
          ["get", "create", "swap", "touch", "delete"].map((name) => [
            name,
            (...args) => scheduler.schedule(Promise.resolve()).then(() => store[name](...args)),
          ]),
        );
        const processes = [createSite({ store: delayed }), createSite({ store: delayed })];
        let acknowledged = 0;
        const requests = actions.map((action, i) =>
          processes[i % 2].visit(cookie, async (session) => {
            if (action === "regenerate") {
              return session.id && await session.regenerate();
            }
            await session.update(({ n }) => ({ n: n + 1 }));
            acknowledged++;
          }).then(
            (result) => cookie = result.cookie ?? cookie,
            (error) => assert.ok(error instanceof SessionEndedError),
          )
        );
        await scheduler.waitFor(Promise.all(requests));
        assert.deepEqual(
          [(await visit(cookie)).data, await countSessions(store)],
          [{ n: acknowledged }, 1],
        );
      },
    ),
  ));

Deno.test("idleTimeout and maxAge both end a session, and regenerate starts maxAge again", async () => {
  using time = fakeTime();
  const { visit, login, store } = createSite({ idleTimeout: 10 * MINUTE, maxAge: 60 * MINUTE });
  const steady = await login();
  const pausing = await login();
  let renewed = await login();
  for (let minute = 9; minute <= 63; minute += 9) {
    time.pass(9 * MINUTE);
    assert.equal(
      (await visit(steady, (session) => session.id && minute === 27 && session.save({}))).session
        .id !== undefined,
      minute < 60,
    );
    renewed = (await visit(renewed, (session) => minute === 27 && session.regenerate())).cookie ??
      renewed;
  }
  assert.deepEqual(
    [(await visit(pausing)).data, (await visit(renewed)).data],
    [undefined, {
      n: 0,
    }],
  );
  assert.equal((await createSite({ store, maxAge: MINUTE }).visit(renewed)).data, undefined);
  time.pass(11 * MINUTE);
  assert.equal((await visit(renewed)).data, undefined);

  const forever = createSite({ maxAge: 0 });
  const cookie = await forever.login();
  time.pass(1e13);
  assert.deepEqual((await forever.visit(cookie)).data, { n: 0 });
});

Deno.test("a pre-session has a CSRF token that lasts as long as its id", async () => {
  const { visit } = createSite({ saveUninitialized: true });
  const { cookie, session: { csrfToken, id } } = await visit();
  const other = (await visit()).session;
  const again = await visit(
    cookie,
    (session) => assert.rejects(session.update(() => ({})), SessionEndedError),
  );
  assert.deepEqual(
    [again.line, again.data, again.session.verifyCsrf(csrfToken), other.verifyCsrf(csrfToken)],
    [undefined, undefined, true, false],
  );
  const { session } = await visit(cookie, (session) => session.regenerate({ name: "ada" }));
  assert.deepEqual(
    [session.id === id, session.verifyCsrf(csrfToken), session.data],
    [false, false, { name: "ada" }],
  );
});

Deno.test("the cookie goes on a copy of a redirect or a fetched response, marked no-store", async () => {
  const headers = [["set-cookie", "a=1"], ["set-cookie", "b=2"], ["cache-control", "public"]];
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response("body", { headers }),
  );
  const result = async (make) =>
    (await createSite().visit("", (session) => session.save({}).then(make))).response;
  const fetched = await result(() => fetch(`http://127.0.0.1:${server.addr.port}`));
  assert.deepEqual(fetched.headers.getSetCookie().map((line) => line.split("=")[0]), [
    "a",
    "b",
    "sid",
  ]);
  assert.deepEqual(
    [await fetched.text(), fetched.headers.get("cache-control")],
    ["body", "no-store"],
  );
  const redirect = await result(() => Response.redirect("http://127.0.0.1/home", 303));
  assert.deepEqual(
    [redirect.status, redirect.headers.get("location"), redirect.headers.getSetCookie().length],
    [303, "http://127.0.0.1/home", 1],
  );
});

Deno.test("writes that are not awaited finish in order, or fail the request", async () => {
  const { visit, store } = createSite();
  const { cookie, session } = await visit("", (session) => {
    const data = { n: 1 };
    session.logout();
    session.save(data);
    data.n = 100;
    session.update(async ({ n }) => ({ n: await n + 1 }));
  });
  assert.deepEqual((await visit(cookie)).data, { n: 2 });
  await assert.rejects(session.regenerate(), /the response has been sent/);
  await assert.rejects(visit(cookie, (session) => void session.save(new Date())), /a Date/);
  store.swap = () => Promise.reject(new Error("disk full"));
  const log = console.error;
  const logged = [];
  console.error = (error) => logged.push(error.message);
  const { response } = await visit(cookie, (session) => void session.save({})).finally(() =>
    console.error = log
  );
  assert.deepEqual([response.status, logged], [503, ["Cannot use the session store: disk full"]]);
});

Deno.test("data that JSON would change is rejected, and the old data stays", async () => {
  const { sessions } = createSite({ maxBytes: 100 });
  const signed = await sessions.create(JSON.parse('{"__proto__":{"a":"\\u0000\\ud800"}}'));
  const session = await sessions.load(signed);
  for (
    const data of [{ at: new Date() }, { n: NaN }, { id: 1n }, new Map(), undefined, [() => {}]]
  ) {
    await assert.rejects(session.save(data), /JSON cannot hold/);
    await assert.rejects(session.update(() => data), TypeError);
  }
  await assert.rejects(session.regenerate("図".repeat(33)), /101 bytes, and maxBytes is 100/);
  assert.equal(
    JSON.stringify((await sessions.load(session.signedId)).data),
    '{"__proto__":{"a":"\\u0000\\ud800"}}',
  );
});

Deno.test("a cookie and a record of format 1 open, and a newer record is rejected", async () => {
  const { secret, cookie, id, record, csrfToken } = fixture("session_v1.json");
  const { store, visit, sessions } = createSite({ secrets: [secret], maxAge: 0 });
  await store.create(id, record, Infinity);
  const { data, session } = await visit(cookie);
  assert.deepEqual([data, session.csrfToken], [{ name: "Zoë", visits: 3 }, csrfToken]);
  for (
    const [value, reason] of [[record.replace("PLS1", "PLS3"), /upgrade Plinth/], ["{}", /corrupt/]]
  ) {
    await store.create(id, value, Infinity);
    await assert.rejects(sessions.load(cookie.slice(4)), reason);
  }
});

const OWNED = { owner: (data) => data.name };
const fixture = (name) =>
  JSON.parse(Deno.readTextFileSync(`${import.meta.dirname}/testdata/${name}`));

Deno.test("a session's own maxAge overrides the default", async () => {
  using time = fakeTime();
  const { store, visit } = createSite({ maxAge: 10 * MINUTE });
  const start = (options) => visit("", (session) => session.regenerate({ n: 0 }, options));
  const options = [
    { maxAge: MINUTE },
    { persistent: false },
    { maxAge: 60 * MINUTE },
    { maxAge: 0 },
  ];
  const logins = await Promise.all(options.map(start));
  const getAge = ({ line }) => /Max-Age=(\d+)/.exec(line)?.[1];
  assert.deepEqual(logins.map(getAge), ["60", undefined, "3600", "34560000"]);

  const rotated = createSite({ store, secrets: [K2, K1], maxAge: 10 * MINUTE });
  const write = (session) => session.data && session.update((data) => data);
  const again = await Promise.all(logins.map(({ cookie }) => rotated.visit(cookie, write)));
  assert.deepEqual(again.map(getAge), logins.map(getAge));
  for (const [minutes, alive] of [[2, 3], [9, 2], [50, 1], [1e7, 1]]) {
    time.pass(minutes * MINUTE);
    const visits = await Promise.all(logins.map(({ cookie }) => visit(cookie, write)));
    assert.deepEqual(visits.map(({ data }) => !!data), logins.map((_, i) => i >= 4 - alive));
  }

  const kept = await visit((await start({ persistent: false })).cookie, (s) => s.regenerate());
  const fresh = await visit(kept.cookie, (session) => session.regenerate({ n: 1 }));
  assert.deepEqual([getAge(kept), getAge(fresh)], [undefined, "600"]);
  for (const bad of [{ maxAge: -1 }, { maxAge: "60" }, { persistent: "on" }]) {
    await assert.rejects(start(bad), { code: "ERR_INVALID_ARGUMENT" });
  }
});

Deno.test("endAll follows the data's owner, and keeps a login in the same millisecond", async () => {
  using _time = fakeTime();
  const { sessions, visit, login } = createSite({ ...OWNED, saveUninitialized: true });
  await sessions.endAll("ada");
  const becomes = async (cookie, name) => (await visit(cookie, (s) => s.save({ name }))).cookie;
  const cookies = [
    await becomes((await visit()).cookie, "ada"),
    await becomes(await login({ name: "bo" }), "ada"),
    await becomes(await login({ name: "ada" }), "bo"),
  ];
  const names = () => Promise.all(cookies.map(async (cookie) => (await visit(cookie)).data?.name));
  assert.deepEqual(await names(), ["ada", "ada", "bo"]);
  const stayed = await visit(cookies[0], async (session) => {
    await session.destroy();
    await sessions.endAll("ada");
    await session.regenerate({ name: "ada" });
  });
  cookies.push(stayed.cookie);
  assert.deepEqual(await names(), [undefined, undefined, "bo", "ada"]);

  await assert.rejects(sessions.endAll(7), /expected a string/);
  await assert.rejects(sessions.create({ name: 7 }), /expected a string or undefined/);
  await assert.rejects(createSite().sessions.endAll("7"), /the option owner/);
});

Deno.test("endAll wins against a concurrent update, and rejects if its write fails", async () => {
  const { store, sessions } = createSite(OWNED);
  const signed = await sessions.create({ name: "ada" });
  const ending = (data) => sessions.endAll("ada").then(() => data);
  await assert.rejects((await sessions.load(signed)).update(ending), SessionEndedError);
  assert.equal(await sessions.load(signed), undefined);
  store.create = store.swap = () => Promise.reject(new Error("full"));
  for (const name of ["ada", "bo"]) await assert.rejects(sessions.endAll(name), /store: full/);
});

Deno.test("records of both formats open, and endAll reaches them", async () => {
  const first = fixture("session_v1.json");
  const second = fixture("session_v2.json");
  for (const { secret, cookie, id, record, ownerId, ownerRecord } of [first, second]) {
    const { store, visit, sessions } = createSite({
      ...OWNED,
      secrets: [K1, secret],
      maxAge: ownerId ? 1 : 0,
    });
    await store.create(id, record, Infinity);
    if (ownerId) await store.create(ownerId, ownerRecord, Infinity);
    const { data, line } = await visit(cookie);
    assert.deepEqual([data, line.includes("Max-Age")], [{ name: "Zoë", visits: 3 }, !ownerId]);
    await sessions.endAll("Zoë");
    assert.equal((await visit(cookie)).data, undefined);
  }
});

Deno.test("it needs no permission, and holds no timer", async () => {
  const { stdout, stderr } = await runScript(`
    import { MemoryStore, Sessions } from "@plinth/std/sessions";
    Deno.unrefTimer(setTimeout(() => { console.log("held"); Deno.exit(); }, 20_000));
    const sessions = new Sessions({ store: new MemoryStore(), secrets: ["${K1}"] });
    console.log((await sessions.load(await sessions.create(5))).data);`);
  assert.equal(stdout, "5\n", stderr);
});

Deno.test("a new owner gets a new id, and the old id ends", async () => {
  const { sessions, visit, login } = createSite(OWNED);
  for (const change of [(s) => s.save({ name: "ada" }), (s) => s.update(() => ({ name: "ada" }))]) {
    for (const initialData of [{ cart: [] }, { name: "bo" }]) {
      const oldCookie = await login(initialData);
      const { cookie } = await visit(oldCookie, change);
      assert.deepEqual(
        [(await visit(oldCookie)).data, (await visit(cookie)).data],
        [undefined, { name: "ada" }],
      );
      assert.equal((await visit(cookie, change)).cookie, undefined);
    }
  }
  const { session, cookie } = await visit("", (s) => s.save({}));
  await assert.rejects(session.save({ name: "ada" }), /the response has been sent/);
  assert.deepEqual((await visit(cookie)).data, {});
  const signedId = await sessions.create({});
  const loaded = await sessions.load(signedId);
  await loaded.save({ name: "ada" });
  assert.deepEqual(
    [await sessions.load(signedId), (await sessions.load(loaded.signedId)).data],
    [undefined, { name: "ada" }],
  );
});

Deno.test("data is frozen at every depth, and update gets a copy to change", async () => {
  const { visit, login } = createSite();
  const cookie = await login({ cart: [{ count: 1 }] });
  const { data } = await visit(cookie, async (session) => {
    assert.throws(() => session.data.cart.push({}), TypeError);
    assert.throws(() => session.data.cart[0].count++, TypeError);
    const updated = await session.update((copy) => (copy.cart[0].count++, copy));
    assert.throws(() => updated.cart.pop(), TypeError);
  });
  assert.deepEqual(data, { cart: [{ count: 2 }] });
  await assertTypeChecks(`
    import type { Session } from "@plinth/std/sessions";
    declare const session: Session<{ cart: { count: number }[]; name: string }>;
    // @ts-expect-error: read-only
    session.data!.cart.push({ count: 1 });
    // @ts-expect-error: read-only
    session.data!.cart[0]!.count = 2;
    await session.save({ ...session.data!, name: "a" });
    await session.update((data) => (data.cart.push({ count: 1 }), data));
  `);
});

Deno.test("a response that depends on the session is private", async () => {
  const { visit, login } = createSite();
  const getHeaders = async (...args) => {
    const { headers } = (await visit(...args)).response;
    return [headers.get("vary"), headers.get("cache-control")];
  };
  for (const cookie of [await login(), ""]) {
    assert.deepEqual(await getHeaders(cookie), [null, null]);
    for (const member of ["data", "id", "signedId", "csrfToken"]) {
      assert.deepEqual(await getHeaders(cookie, (s) => void s[member]), ["Cookie", "private"]);
    }
    const headers = { vary: "Accept", "cache-control": "max-age=5" };
    assert.deepEqual(await getHeaders(cookie, (s) => new Response(s.id, { headers })), [
      "Accept, Cookie",
      "max-age=5",
    ]);
    assert.deepEqual(
      await getHeaders(cookie, (s) => Response.redirect(`http://127.0.0.1/${s.data?.n}`)),
      ["Cookie", "private"],
    );
  }
});

Deno.test("the cookie is Secure behind a proxy, and other origins cannot write", async () => {
  const { store, sessions } = createSite({ trustedOrigins: ["https://app.example"] });
  const handler = sessions.wrap((_request, session) => session.save({}).then(() => new Response()));
  const send = (headers, method = "POST") =>
    handler(new Request("http://127.0.0.1/", { method, headers }));
  for (const headers of [
    { origin: "https://other.example" },
    { origin: "null" },
    { "sec-fetch-site": "same-site" },
    { origin: "http://127.0.0.1", "x-forwarded-proto": "https" },
  ]) {
    assert.equal((await send(headers)).status, 403);
    assert.equal((await send(headers, "DELETE")).status, 403);
    assert.equal((await send({ ...headers, upgrade: "websocket" }, "GET")).status, 403);
  }
  assert.equal(store.size, 0);
  assert.equal((await send({ origin: "https://other.example" }, "GET")).status, 200);
  for (
    const [headers, isSecure] of [
      [{}, false],
      [{ origin: "http://127.0.0.1", "x-forwarded-proto": "http" }, false],
      [{ "x-forwarded-proto": "HTTPS, http" }, true],
      [{ forwarded: 'for=127.0.0.2;proto="https"' }, true],
      [{ origin: "https://app.example", "sec-fetch-site": "cross-site" }, true],
      [{ origin: "https://public.example", "x-forwarded-host": "public.example" }, true],
    ]
  ) assert.equal((await send(headers)).headers.get("set-cookie").includes("Secure"), isSecure);
});

Deno.test("every function of sessions rejects an unknown option", async () => {
  const options = { typo: 1 };
  for (
    const call of [
      () => createSite(options),
      () => createSite({ cookie: options }),
      () => createSite().visit("", (session) => session.regenerate({}, options)),
      () => new RedisStore({ evalSha() {} }, options),
      () => DatabaseStore.open(undefined, options),
    ]
  ) await assert.rejects(Promise.try(call), { name: "TypeError", code: "ERR_UNKNOWN_OPTION" });
  assert.throws(() => new MemoryStore(options), TypeError);
});

Deno.test("logout ends the id that a concurrent regenerate has created", async () => {
  const { visit, login, store } = createSite();
  const regenerate = async (cookie) =>
    (await visit(cookie, (session) => session.regenerate())).cookie;
  let cookie = await login();
  let successor;
  await visit(cookie, async (session) => {
    successor = await regenerate(await regenerate(cookie));
    await session.destroy();
  });
  assert.equal((await visit(successor)).data, undefined);

  // The browser has not received the new cookie yet.
  cookie = await login();
  successor = await regenerate(cookie);
  assert.equal((await visit(cookie)).data, undefined);
  assert.deepEqual((await visit(successor)).data, { n: 0 });
  await visit(cookie, (session) => session.logout());
  assert.equal((await visit(successor)).data, undefined);
  assert.deepEqual(await Array.fromAsync(store.all()), []);

  using time = fakeTime();
  cookie = await login();
  successor = await regenerate(cookie);
  time.pass(6 * MINUTE);
  await visit(cookie, (session) => session.logout());
  assert.deepEqual((await visit(successor)).data, { n: 0 });
});

Deno.test("no interleaving of logout and regenerate leaves a live session", () =>
  fc.assert(fc.asyncProperty(fc.scheduler(), async (scheduler) => {
    const memory = new MemoryStore();
    const cookie = await createSite({ store: memory }).login();
    const store = Object.fromEntries(["get", "create", "swap", "touch", "delete"].map((name) => [
      name,
      (...args) => scheduler.schedule(Promise.resolve()).then(() => memory[name](...args)),
    ]));
    const { visit } = createSite({ store });
    await scheduler.waitFor(Promise.all([
      visit(cookie, (session) => session.data && session.regenerate()),
      visit(cookie, (session) => session.logout()),
    ]));
    assert.deepEqual(await Array.fromAsync(memory.all()), []);
  })));
