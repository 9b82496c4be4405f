// A task list for each visitor. It takes PORT, HOST, DATABASE_URL, SESSION_SECRET and PDF_FONT.
import { connect } from "@plinth/std/db";
import { loadFont, renderPdf } from "@plinth/std/pdf";
import { DatabaseStore, Sessions } from "@plinth/std/sessions";
import { App, HttpError, logger, redirect, sameOrigin, view } from "@plinth/std/web";
import type { Context, Middleware } from "@plinth/std/web";
import { type FormState, MAX_NAME, renderErrorPage, renderListPage, VIEWS } from "./pages.ts";
import { MIGRATIONS, Secrets, Tasks } from "./tables.ts";

await using db = await connect(Deno.env.get("DATABASE_URL") || "todo.db");
await db.migrate(MIGRATIONS);
const tasks = db.repository(Tasks);

// Without a secret of yours, the first start makes one, and keeps it in the database.
const secret = Deno.env.get("SESSION_SECRET") ||
  (await db.repository(Secrets).upsert({ purpose: "sessions" })).value;
const sessions = new Sessions<State>({
  store: await DatabaseStore.open(db),
  secrets: [secret],
});

const fontPath = Deno.env.get("PDF_FONT");
const font = fontPath ? await loadFont(await Deno.readFile(fontPath)) : "Helvetica";

type FormContext = Pick<Context, "value">;
type State = { list: string };

async function getView(c: FormContext): Promise<FormState["show"]> {
  const requested = await c.value("show");
  return VIEWS.find((view) => view === requested) ?? "all";
}

/** Rejects a form without the session's CSRF token, and sets `c.state.list`. */
const requireCsrfToken: Middleware<State> = async (c, next) => {
  const session = sessions.current(c.request);
  if (!session.data || !session.verifyCsrf(await c.value("csrf"))) {
    throw new HttpError(403, "This form has expired. Go back, and try again.");
  }
  c.state.list = session.data.list;
  return await next();
};

const redirectToList = async (c: FormContext): Promise<Response> =>
  redirect(`/?show=${await getView(c)}`, 303);

const app = new App<State>({ maxBodyBytes: 10_000 }).use(logger()).use(sameOrigin());
app.use(sessions.middleware);
app.static("/static", `${import.meta.dirname}/public`);
app.onError((error) =>
  renderErrorPage(error instanceof HttpError ? error.message : "Please try again.")
);

app.get("/", async (c) => {
  const session = sessions.current(c.request);
  if (!session.data) await session.save({ list: crypto.randomUUID() });
  const listTasks = await tasks.find({ where: { list: session.data!.list } });
  const page = view(
    renderListPage(listTasks, { csrf: session.csrfToken!, show: await getView(c) }),
  );
  page.headers.set("cache-control", "no-store");
  return page;
});

app.post("/tasks", requireCsrfToken, async (c) => {
  const name = (await c.value("name", "")).replace(/\p{Cc}+/gu, " ").trim();
  if (name === "" || name.length > MAX_NAME) {
    throw new HttpError(400, `A task needs a name of 1 to ${MAX_NAME} characters.`);
  }
  await tasks.insert({ list: c.state.list, name });
  return redirectToList(c);
});

app.post("/tasks/:id(\\d{1,15})", requireCsrfToken, async (c) => {
  const done = await c.value("done") === "true";
  await tasks.update({ list: c.state.list, id: Number(c.params.id) }, { done });
  return redirectToList(c);
});

app.post("/tasks/:id(\\d{1,15})/delete", requireCsrfToken, async (c) => {
  await tasks.delete({ list: c.state.list, id: Number(c.params.id) });
  return redirectToList(c);
});

app.get("/tasks.pdf", async (c) => {
  const list = sessions.current(c.request).data?.list;
  const listTasks = list ? await tasks.find({ where: { list } }) : [];
  const bytes = await renderPdf([
    { type: "heading", text: "Tasks" },
    { type: "list", items: listTasks.map(({ name, done }) => ({ text: name, checked: done })) },
  ], { title: "Tasks", font, footer: "{page} / {pages}", onMissingGlyph: () => "?" });
  const headers = {
    "content-type": "application/pdf",
    "content-disposition": 'attachment; filename="tasks.pdf"',
    "cache-control": "no-store",
  };
  return new Response(bytes, { headers });
});

const server = app.serve({ hostname: Deno.env.get("HOST") });
console.log(`Tasks at ${server.url}`);
await server.finished;
