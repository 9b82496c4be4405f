import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { compare, OURS } from "../_harness.ts";
import { createPlinthIndex } from "./engines.ts";
import { generateCommonWords } from "./zipf.ts";

/** The ten best for each pair and some triples of the most common words, against SQLite's FTS5. */
export async function comparePhrases(name: string, texts: string[]): Promise<void> {
  const index = createPlinthIndex(texts);
  const db = new DatabaseSync(":memory:");
  db.exec("CREATE VIRTUAL TABLE texts USING fts5(text); BEGIN");
  const insert = db.prepare("INSERT INTO texts (rowid, text) VALUES (?, ?)");
  texts.forEach((text, id) => insert.run(id, text));
  db.exec("COMMIT; INSERT INTO texts (texts) VALUES ('optimize')");
  const best = db.prepare("SELECT rowid FROM texts WHERE texts MATCH ? ORDER BY rank LIMIT 10");
  const count = db.prepare("SELECT count(*) AS total FROM texts WHERE texts MATCH ?");
  const words = generateCommonWords(12);
  const phrases = (length: number): string[] =>
    words.flatMap((_, first) =>
      [1, 5].map((step) =>
        `"${Array.from({ length }, (_, i) => words[(first + i * step) % words.length]).join(" ")}"`
      )
    );
  for (const length of [2, 3, 4]) {
    const queries = phrases(length);
    await compare({
      name: `${name}: top 10, ${length} words`,
      operations: queries.length,
      runs: 3,
      contenders: {
        [OURS]: () => queries.map((query) => index.search(query).map(({ id }) => id as number)),
        FTS5: () => queries.map((query) => best.all(query).map(({ rowid }) => rowid as number)),
      },
      agree: (theirs, ours) =>
        queries.forEach((query, i) => {
          assert.equal(theirs[i]!.length, ours[i]!.length);
          for (const id of ours[i]!) {
            assert.ok(` ${texts[id]} `.includes(` ${query.slice(1, -1)} `));
          }
        }),
    });
    await compare({
      name: `${name}: top 10 and the total, ${length} words`,
      operations: queries.length,
      runs: 3,
      contenders: {
        [OURS]: () => queries.map((query) => index.query(query).total),
        FTS5: () => queries.map((query) => best.all(query) && count.get(query)!.total),
      },
    });
  }
  db.close();
}
