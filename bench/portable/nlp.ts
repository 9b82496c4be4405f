import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { stem } from "porter2";
import { mostFrequentNgrams, ngrams, SearchIndex, stemEnglish, tokenize } from "@plinth/std/nlp";
import { compare, OURS } from "../_harness.ts";

// The README of each installed package: real Markdown, written by others.
const documents = readdirSync("node_modules", { recursive: true, encoding: "utf8" })
  .filter((path) => /(?:^|[/\\])readme\.md$/i.test(path)).sort()
  .map((path) => readFileSync(`node_modules/${path}`, "utf8"));
const text = documents.join("\n");
const words = text.toLowerCase().match(/[a-z]+/g)!;

await compare({
  name: "nlp stemEnglish",
  operations: words.length,
  contenders: {
    [OURS]: () => words.map((word) => stemEnglish(word)),
    porter2: () => words.map((word) => stem(word)),
  },
  // The package follows a later revision of the algorithm, which changes a few stems.
  agree: (theirs, ours) =>
    assert.ok(theirs.filter((word, i) => word !== ours[i]).length < words.length / 100),
});

await compare<string[]>({
  name: "nlp tokenize",
  contenders: {
    [OURS]: () => tokenize(text),
    "a regular expression": () => text.match(/[\p{L}\p{N}_]+|\S/gu)!,
  },
  agree: (theirs, ours) => assert.equal(theirs.join(""), ours.join("")),
});

await compare({
  name: "nlp most frequent bigrams",
  contenders: {
    [OURS]: () => mostFrequentNgrams(ngrams(words, 2), 10),
    Map(): string[][] {
      const counts = new Map<string, number>();
      for (let i = 1; i < words.length; i++) {
        const key = `${words[i - 1]} ${words[i]}`;
        counts.set(key, (counts.get(key) ?? 0) + 1);
      }
      return [...counts].sort((a, b) => b[1] - a[1]).slice(0, 10).map(([key]) => key.split(" "));
    },
  },
});

const database = new DatabaseSync(":memory:");
database.exec("create virtual table documents using fts5(body, tokenize = 'porter unicode61')");
for (const body of documents) database.prepare("insert into documents values (?)").run(body);
const prepareSearch = (column: string) =>
  database.prepare(
    `select ${column} as text from documents where documents match 'default OR error'`,
  );
const matchingBodies = prepareSearch("body").all().map((row) => String(row.text));
const selectSnippets = prepareSearch("snippet(documents, 0, '', '', '…', 32)");
const index = new SearchIndex({ fields: ["body"] });
await compare<unknown[]>({
  name: "nlp snippets of long documents",
  operations: matchingBodies.length,
  contenders: {
    [OURS]: () => matchingBodies.map((body) => index.snippet(body, "default error")),
    FTS5: () => selectSnippets.all(),
  },
  agree: (theirs, ours) => assert.equal(theirs.length, ours.length),
});
