import assert from "node:assert/strict";
import { join } from "node:path";
import { parse, parseAll, parseDocument, parseStream, stringify } from "@plinth/std/yaml";
import * as jsYaml from "js-yaml";
import * as yaml from "yaml";
import { compare, createSeededRandom } from "./_harness.ts";

/** A list of services, as a person would write it, of about `size` characters. */
function generate(size: number): { text: string; services: number } {
  const random = createSeededRandom();
  const getRandomInteger = (limit: number): number => Math.floor(random() * limit);
  let text = "version: 3\nservices:\n";
  let services = 0;
  while (text.length < size) {
    text += `  service-${services++}:
    # owned by team ${getRandomInteger(40)}
    image: registry.example/app-${getRandomInteger(1000)}:v${getRandomInteger(9)}.${
      getRandomInteger(20)
    }
    replicas: ${1 + getRandomInteger(9)}
    weight: ${(random() * 10).toFixed(2)}
    enabled: ${random() < 0.5}
    ports: [${getRandomInteger(9000)}, ${getRandomInteger(9000)}]
    environment:
      - name: REGION
        value: "zone-${getRandomInteger(50)}"
      - name: GREETING
        value: hello from number ${getRandomInteger(1e6)}
    script: |
      ./migrate --step ${getRandomInteger(100)}
      ./serve
`;
  }
  return { text, services };
}

const schema = jsYaml.CORE_SCHEMA.withTags(jsYaml.mergeTag);
const assertRoundTrip = (theirs: string[], ours: string[]): void =>
  assert.deepEqual(theirs.map((text) => parseAll(text)), ours.map((text) => parseAll(text)));

/** The `yaml` package takes many seconds on the largest input, so `slow` leaves it out. */
async function compareAll(name: string, texts: string[], runs: number, slow = true): Promise<void> {
  await compare<unknown>({
    name: `parse, ${name}`,
    runs,
    contenders: {
      plinth: () => texts.map((text) => parseAll(text)),
      "js-yaml": () => texts.map((text) => jsYaml.loadAll(text, { schema })),
    },
  });
  const values = texts.flatMap((text) => parseAll(text));
  await compare({
    name: `stringify, ${name}`,
    runs,
    agree: assertRoundTrip,
    contenders: {
      plinth: () => values.map((value) => stringify(value)),
      "js-yaml": () => values.map((value) => jsYaml.dump(value, { lineWidth: -1, noRefs: true })),
    },
  });
  if (!slow) return;
  const paths = texts.map((text) => findLastLeaf(parseAll(text)[0]));
  await compare({
    name: `parse, set and print, ${name}`,
    runs: 5,
    agree: assertRoundTrip,
    contenders: {
      plinth: () => texts.map((text, i) => parseDocument(text).set(paths[i]!, 81).toString()),
      yaml: () =>
        texts.map((text, i) => {
          const documents = yaml.parseAllDocuments(text, { merge: true });
          documents[0]!.setIn(paths[i]!, 81);
          return documents.join("");
        }),
    },
  });
}

function findLastLeaf(value: unknown): (string | number)[] {
  const last = typeof value === "object" && value ? Object.entries(value).at(-1) : undefined;
  return last ? [Array.isArray(value) ? Number(last[0]) : last[0], ...findLastLeaf(last[1])] : [];
}

/** js-yaml rejects unknown tags, so all contenders get the files that it parses. */
function loadRealFiles(corpus: string): string[] {
  const directory = join(corpus, "yaml-real");
  return [...Deno.readDirSync(directory)].map(({ name }) => name).sort()
    .map((name) => Deno.readTextFileSync(join(directory, name)))
    .filter((text) => {
      try {
        return jsYaml.loadAll(text, { schema }).length > 0;
      } catch {
        return false;
      }
    });
}

const corpus = Deno.env.get("PLINTH_CORPUS");
if (corpus) {
  const texts = loadRealFiles(corpus);
  await compareAll(`${texts.length} real files`, texts, 31);
} else console.log("Set PLINTH_CORPUS to include the real files.");

const { text, services } = generate(1e6);
await compareAll("1 MB", [text], 15);
await compareAll("10 MB", [generate(1e7).text], 5, false);

type Keys = (string | number)[];

function editMany(set: (path: Keys, value: unknown) => void, remove: (path: Keys) => void): void {
  for (let i = 0; i < 1000; i++) {
    const service = ["services", `service-${(i * 7919) % services}`];
    if (i % 4 === 0) set([...service, "replicas"], 10 + i);
    else if (i % 4 === 1) set([...service, "environment", 0, "value"], `zone ${i}`);
    else if (i % 4 === 2) set([...service, "owner"], `team-${i}`);
    else remove([...service, "weight"]);
  }
}

await compare({
  name: "parse, 1,000 edits and print, 1 MB",
  runs: 5,
  agree: (theirs, ours, peer) => peer === "yaml" && assert.deepEqual(parse(theirs), parse(ours)),
  contenders: {
    plinth(): string {
      const doc = parseDocument(text);
      editMany((path, value) => doc.set(path, value), (path) => doc.delete(path));
      return doc.toString();
    },
    yaml(): string {
      const doc = yaml.parseDocument(text);
      editMany((path, value) => doc.setIn(path, value), (path) => doc.deleteIn(path));
      return doc.toString();
    },
    "plinth, without the edits": () => parseDocument(text).toString(),
  },
});

/** A stream of manifests, as a chart renders them. */
function manifests(count: number): string {
  return Array.from({ length: count }, (_, i) => `---
# Source: shop/templates/app-${i}.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: app-${i}
  labels: {team: team-${i % 40}}
spec:
  replicas: ${1 + i % 9}
  template:
    spec:
      containers:
        - name: web
          image: registry.example/app-${i}:v1
`).join("");
}

for (const count of [1000, 10_000]) {
  const source = manifests(count);
  await compare({
    name: `edit every document, stream of ${count}`,
    runs: count > 1000 ? 3 : 11,
    agree: (theirs, ours) => assertRoundTrip([theirs], [ours]),
    contenders: {
      plinth(): string {
        const stream = parseStream(source);
        for (const doc of stream.documents) {
          doc.set("spec.replicas", 10).set("metadata.namespace", "shop");
        }
        return stream.toString();
      },
      yaml(): string {
        const documents = yaml.parseAllDocuments(source);
        for (const doc of documents) {
          doc.setIn(["spec", "replicas"], 10);
          doc.setIn(["metadata", "namespace"], "shop");
        }
        return documents.join("");
      },
    },
  });
}
