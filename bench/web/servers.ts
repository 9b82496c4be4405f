// One contender's server, named by the argument. It prints its port, and ends with its input.
import { z } from "zod";

const LOOPBACK = { hostname: "127.0.0.1", port: 0, onListen() {} };
const PATTERNS = Array.from({ length: 99 }, (_, i) => `/api/kind${i}/:id`);
const Note = z.object({ title: z.string().min(1), tags: z.array(z.string()), done: z.boolean() });
const note = (id: string | undefined) => ({ id, title: "A note", done: false });

const servers: Record<string, () => number | Promise<number>> = {
  async plinth() {
    const { App } = await import("@plinth/std/web");
    const app = new App();
    for (const pattern of PATTERNS) app.get(pattern, (c) => Response.json(note(c.params.id)));
    app.post("/api/notes", async (c) => Response.json(await c.json(Note), { status: 201 }));
    return app.serve(LOOPBACK).port;
  },

  async hono() {
    const { Hono } = await import("hono");
    const app = new Hono();
    for (const pattern of PATTERNS) app.get(pattern, (c) => c.json(note(c.req.param("id"))));
    // Hono's fastest form: no validator middleware, and no body limit.
    app.post("/api/notes", async (c) => {
      const { data, error } = Note.safeParse(await c.req.json());
      return error ? c.json(error.issues, 400) : c.json(data, 201);
    });
    return Deno.serve(LOOPBACK, app.fetch).addr.port;
  },

  async express() {
    const { default: express } = await import("express");
    type Incoming = { params: Record<string, string>; body: unknown };
    type Outgoing = { status(code: number): Outgoing; json(value: unknown): void };
    const app = express().set("etag", false).disable("x-powered-by");
    for (const pattern of PATTERNS) {
      app.get(pattern, (req: Incoming, res: Outgoing) => res.json(note(req.params.id)));
    }
    app.post("/api/notes", express.json(), (req: Incoming, res: Outgoing) => {
      const { data, error } = Note.safeParse(req.body);
      res.status(error ? 400 : 201).json(error ? error.issues : data);
    });
    // wrk hangs up in the middle of requests when its time is over, which Express would log.
    app.use((_error: unknown, _req: Incoming, res: Outgoing, _next: unknown) => {
      res.status(400).json(null);
    });
    const server = app.listen(0, LOOPBACK.hostname);
    await new Promise((resolve) => server.once("listening", resolve));
    return server.address().port;
  },

  // The limit: no routing at all.
  bare() {
    async function post(request: Request): Promise<Response> {
      const { data, error } = Note.safeParse(await request.json());
      return Response.json(error ? error.issues : data, { status: error ? 400 : 201 });
    }
    return Deno.serve(LOOPBACK, (request) => {
      if (request.method === "POST") return post(request);
      const { url } = request;
      return Response.json(note(url.slice(url.lastIndexOf("/") + 1)));
    }).addr.port;
  },
};

console.log(await servers[Deno.args[0]!]!());
await Deno.stdin.readable.pipeTo(new WritableStream());
Deno.exit();
