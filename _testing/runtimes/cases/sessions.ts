import { connect } from "@plinth/std/db";
import { checkStore, DatabaseStore, MemoryStore, RedisStore, Sessions } from "@plinth/std/sessions";
import { App, redirect } from "@plinth/std/web";
import { type Cases, equal, fails, match, SERVERS } from "../kit.ts";

export const runtimes = SERVERS;

async function signInAndOut(store) {
  const sessions = new Sessions({ store, secrets: ["1".repeat(32)], owner: (data) => data.name });
  const app = new App().use(sessions.middleware)
    .post("/", async (c) => {
      await sessions.current(c.request).regenerate({ name: "Zoë" }, { maxAge: 60_000 });
      return redirect("/", 303);
    })
    .get("/", (c) => Response.json(sessions.current(c.request).data ?? null));
  const send = (init) => app.fetch(new Request("https://example.com/", init));
  const line = (await send({ method: "POST" })).headers.get("set-cookie");
  match(line, /^sid=s1\.[\w-]{43}\.[\w-]{43}; Max-Age=\d+; Path=\/; HttpOnly; Secure/);
  const visit = async () => (await send({ headers: { cookie: line.split(";")[0] } })).json();
  equal(await visit(), { name: "Zoë" });
  await sessions.endAll("Zoë");
  equal(await visit(), null);
}

export default {
  "a visitor signs in, and is signed out everywhere": () => signInAndOut(new MemoryStore()),

  async "the same in PostgreSQL, which keeps a store's rules"({ input }) {
    await using db = await connect(input.postgres);
    await checkStore(() => DatabaseStore.open(db));
    await signInAndOut(await DatabaseStore.open(db));
  },

  async "a cookie that the first release signed opens"({ fixture }) {
    const text = new TextDecoder().decode(await fixture("sessions/testdata/session_v1.json"));
    const { secret, cookie, id, record } = JSON.parse(text);
    const store = new MemoryStore();
    await store.create(id, record, Infinity);
    const session = await new Sessions({ store, secrets: [secret], maxAge: 0 }).load(
      cookie.slice(4),
    );
    equal(session.data, { name: "Zoë", visits: 3 });
  },

  "a RedisStore names its script by SHA-1": () =>
    fails(
      () => new RedisStore({ evalSha: (sha) => Promise.reject(new Error(sha)) }).get("a"),
      /^Error: [\da-f]{40}$/,
    ),
} satisfies Cases;
