import assert from "node:assert/strict";
import { JSONPath } from "jsonpath-plus";
import { parseDocument, stringify } from "@plinth/std/yaml";
import { compare, OURS } from "../_harness.ts";

const SERVICE_COUNT = 14_000;
const services = Object.fromEntries(Array.from({ length: SERVICE_COUNT }, (_, i) => [
  `service${i}`,
  { image: `repo/app:${i}`, ports: [80, 443, i], env: { NAME: `name ${i}`, DEBUG: true } },
]));
const json = { services };
const document = parseDocument(stringify(json));
const subtreeQueries = Array.from(
  { length: 2000 },
  (_, i) => `$.services.service${i * 7}.ports[*]`,
);

for (
  const [name, queries] of [["one subtree", subtreeQueries], ["descendants", ["$..image"]]] as const
) {
  await compare<unknown[]>({
    name: `yaml select, ${name} of 2 MB`,
    operations: queries.length,
    contenders: {
      [OURS]: () => queries.flatMap((query) => document.select(query)),
      "jsonpath-plus": () =>
        queries.flatMap((path) => JSONPath({ path, json, resultType: "path" })),
    },
    agree: (theirs, ours) => assert.equal(theirs.length, ours.length),
  });
}
