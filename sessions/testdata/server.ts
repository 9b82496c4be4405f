import { connect } from "@plinth/std/db";
import { DatabaseStore, RedisStore, Sessions } from "@plinth/std/sessions";
import { createClient } from "@redis/client";

const url = Deno.env.get("STORE");
const store = url.startsWith("redis:")
  ? new RedisStore(await createClient({ url }).on("error", () => {}).connect(), { timeout: 2000 })
  : await DatabaseStore.open(await connect(url));
const sessions = new Sessions({ store, secrets: ["s".repeat(32)] });

Deno.serve({ hostname: "127.0.0.1", port: Number(Deno.env.get("PORT")) }, sessions.wrap(async (request, session) => {
  const { pathname } = new URL(request.url);
  if (pathname === "/login") await session.regenerate({ visits: 0 });
  if (pathname === "/visit") await session.update(({ visits }) => ({ visits: visits + 1 }));
  if (pathname === "/logout") await session.logout();
  return Response.json(session.data ?? null);
}));
