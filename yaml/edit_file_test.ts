import assert from "node:assert/strict";
import { createTempDirectory } from "../_testing/files.ts";
import * as yaml from "./mod.ts";

Deno.test("editFile() and editStreamFile() keep every concurrent edit", async () => {
  using dir = createTempDirectory({ file: "count: 0 # total\n" });
  const path = dir.join("file");
  const increment = (doc) => doc.set("count", doc.number("count") + 1);
  await Promise.all(
    Array.from({ length: 4 }, () => [
      yaml.editFile(path, increment),
      yaml.editStreamFile(path, (stream) => increment(stream.documents[0])),
    ]).flat(),
  );
  assert.equal(Deno.readTextFileSync(path), "count: 8 # total\n");
});

Deno.test("save() rejects if the file changed since parseFile() read it", async () => {
  using dir = createTempDirectory({ file: "a: 1\n", other: "z: 1\n" });
  const path = dir.join("file");
  const first = await yaml.parseFile(path);
  const second = await yaml.parseFile(path);
  await Promise.all([first.set("b", 2).save(path), first.set("c", 3).save(path)]);
  await assert.rejects(second.set("d", 4).save(path), { code: "ERR_FILE_CHANGED" });
  assert.equal(Deno.readTextFileSync(path), "a: 1\nb: 2\nc: 3\n");
  await second.save(dir.join("other"));
  assert.equal(Deno.readTextFileSync(dir.join("other")), "a: 1\nd: 4\n");
});

Deno.test("an unknown option is rejected by every function", async () => {
  using dir = createTempDirectory({ file: "a: 1\n" });
  const doc = yaml.parseDocument("a: 1");
  const options = { maxDeph: 1 };
  const calls = [
    ...["parse", "parseAll", "parseDocument", "parseStream", "stringify", "stringifyAll"]
      .map((name) => () => yaml[name]("a", options)),
    ...["decodeFile", "encodeFile", "editFile", "editStreamFile"]
      .map((name) => () => yaml[name](dir.join("file"), () => {}, options)),
    () => yaml.parseFile(dir.join("file"), options),
    () => yaml.parse("a", { index: 1 }),
    () => doc.insert("b", 1, options),
    () => doc.setComment("a", options),
    () => doc.stringify("missing", options),
  ];
  for (const call of calls) {
    await assert.rejects(async () => await call(), { code: "ERR_UNKNOWN_OPTION" }, String(call));
  }
});

Deno.test("a syntax error in a template names the template syntax", () => {
  const sources = [
    "a: 1\n{{- if .Values.b }}\nb: 2\n{{- end }}\n",
    'metadata:\n  name: {{ include "chart.name" . }}-web\n',
    "labels:\n  {{- toYaml .Values.labels | nindent 2 }}\nb: 1\n",
    "{{/* note */}}\nkind: Pod\n",
    "{% for host in hosts %}\n- {{ host }}\n{% endfor %}\n",
  ];
  for (const source of sources) assert.throws(() => yaml.parse(source), /template syntax/, source);
});
