// One contender's server, named by the first argument. The second is Redis's URL, if it is used.
// `/login` starts a session, `/read` gives its count of visits, and `/write` adds one.
import { createClient } from "redis";

const [name, url] = Deno.args;
const SECRET = "a secret of thirty-two bytes or more";
const LOOPBACK = { hostname: "127.0.0.1", port: 0, onListen() {} };
const client = url ? await createClient({ url }).connect() : undefined;

const servers: Record<string, () => Promise<number>> = {
  async plinth() {
    const { App } = await import("@plinth/std/web");
    const { MemoryStore, RedisStore, Sessions } = await import("@plinth/std/sessions");
    const store = client ? new RedisStore(client) : new MemoryStore();
    const sessions = new Sessions<{ visits: number }>({ store, secrets: [SECRET] });
    const app = new App().use(sessions.middleware);
    app.get(
      "/login",
      (c) => sessions.current(c.request).save({ visits: 0 }).then(() => Response.json(0)),
    );
    app.get("/read", (c) => Response.json(sessions.current(c.request).data!.visits));
    app.get("/write", async (c) => {
      const data = await sessions.current(c.request).update(({ visits }) => ({
        visits: visits + 1,
      }));
      return Response.json(data.visits);
    });
    return app.serve(LOOPBACK).port;
  },

  async "hono-sessions"() {
    const { Hono } = await import("hono");
    const { MemoryStore, sessionMiddleware } = await import("hono-sessions");
    // It comes with no Redis store. This is the least that one can do.
    const put = async (id: string, data: unknown) =>
      void await client!.set(id, JSON.stringify(data));
    const store = !client ? new MemoryStore() : {
      getSessionById: async (id?: string) => JSON.parse(await client.get(id!) ?? "null"),
      createSession: put,
      persistSessionData: put,
      deleteSession: async (id: string) => void await client.del(id),
    };
    type Counter = { get(key: string): number; set(key: string, value: number): void };
    const app = new Hono<{ Variables: { session: Counter } }>();
    app.use(sessionMiddleware({ store, encryptionKey: SECRET }) as never);
    app.get("/login", (c) => (c.var.session.set("visits", 0), c.json(0)));
    app.get("/read", (c) => c.json(c.var.session.get("visits")));
    app.get("/write", (c) => {
      c.var.session.set("visits", c.var.session.get("visits") + 1);
      return c.json(c.var.session.get("visits"));
    });
    return Deno.serve(LOOPBACK, app.fetch).addr.port;
  },

  async "express-session"() {
    const { default: express } = await import("express");
    const { default: session } = await import("express-session");
    const { RedisStore } = await import("connect-redis");
    const store = client && new RedisStore({ client, disableTouch: true });
    const app = express().disable("etag");
    app.use(session({ store, secret: SECRET, resave: false, saveUninitialized: false }));
    type Visit = { session: { visits: number } };
    type Reply = { json(value: number): void };
    app.get("/login", (request: Visit, reply: Reply) => reply.json(request.session.visits = 0));
    app.get("/read", (request: Visit, reply: Reply) => reply.json(request.session.visits));
    app.get("/write", (request: Visit, reply: Reply) => reply.json(++request.session.visits));
    const server = app.listen(0, "127.0.0.1");
    await new Promise((resolve) => server.on("listening", resolve));
    return server.address().port;
  },
};

console.log(await servers[name!]!());
await Deno.stdin.readable.pipeTo(new WritableStream());
Deno.exit();
