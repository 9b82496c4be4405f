// A REST API for notes. It takes PORT, HOST and DATABASE_URL from the environment.
import { column, connect, table, UniqueViolationError } from "@plinth/std/db";
import { App, type Context, HttpError, logger } from "@plinth/std/web";
import { z } from "zod";

const Notes = table("Notes", {
  id: column.serial(),
  message: column.text({ name: "detail", unique: true }),
  status: column.boolean({ default: false }),
});

const NoteBody = z.object({
  message: z.string().refine((text) => text.isWellFormed() && !text.includes("\0")),
  status: z.boolean().default(false),
});

await using db = await connect(Deno.env.get("DATABASE_URL") || "notes.db");
await db.migrate([{ id: "001-notes", up: (tx) => tx.createTable(Notes) }]);
const notes = db.repository(Notes);

/** Reads JSON whatever the Content-Type, so that a bare `curl -d` works. */
async function readNote(c: Pick<Context, "text">): Promise<z.infer<typeof NoteBody>> {
  const text = await c.text();
  try {
    return NoteBody.parse(JSON.parse(text));
  } catch (cause) {
    throw new HttpError(400, "Invalid JSON Payload", { cause });
  }
}

/** No note has the id 0. */
const parseId = (text: string): number => /^\d{1,15}$/.test(text) ? Number(text) : 0;

const app = new App().use(logger());

app.get("/", () => new Response("Welcome to the notes API!"));

app.get("/notes", async () => Response.json(await notes.find()));

app.post("/notes", async (c) => {
  const note = await notes.insert(await readNote(c));
  return Response.json(note, { status: 201, headers: { "content-location": `/notes/${note.id}` } });
});

app.get("/notes/:id", async (c) => {
  const note = await notes.get(parseId(c.params.id));
  if (!note) throw new HttpError(404, "Note not found");
  return Response.json(note);
});

app.put("/notes/:id", async (c) => {
  const id = parseId(c.params.id);
  const changes = await readNote(c);
  if (await notes.update({ id }, changes) === 0) throw new HttpError(404, "Note not found");
  return Response.json({ id, ...changes });
});

app.delete("/notes/:id", async (c) => {
  await notes.delete({ id: parseId(c.params.id) });
  return new Response(null, { status: 204 });
});

// The database decides what is unique, so two requests at once cannot both get through.
app.onError((error) => {
  if (!(error instanceof UniqueViolationError)) return undefined;
  const message = "Please provide a unique message for Note";
  return Response.json({ status: 400, message }, { status: 400 });
});

const server = app.serve({ hostname: Deno.env.get("HOST") });
console.log(`Notes at ${server.url}/notes`);
const stop = Deno.build.os === "windows" ? "SIGINT" : "SIGTERM";
Deno.addSignalListener(stop, () => server.close({ timeout: 8000 })); // Docker kills it after 10 s.
await server.finished;
