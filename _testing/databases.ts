import { connect, type Database } from "../db/mod.ts";
import { testWith } from "./requirements.ts";
import { createSqliteDirectory, postgres, startPostgres } from "./servers.ts";

/** Runs each case on both engines, with an empty database and its path or URL. */
export function testOnBothEngines(
  suite: string,
  cases: Record<string, (db: Database, url: string) => Promise<void>>,
) {
  for (
    const [engine, missing, start] of [
      ["SQLite", undefined, createSqliteDirectory],
      ["PostgreSQL", postgres, startPostgres],
    ] as const
  ) {
    testWith([missing], `${suite} on ${engine}`, async (t) => {
      await using server = await start();
      for (const [name, run] of Object.entries(cases)) {
        await t.step(name, async () => {
          const url = await server.create();
          await using db = await connect(url);
          await run(db, url);
        });
      }
    });
  }
}
