import assert from "node:assert/strict";
import { findViolations } from "./imports.ts";

const checkEdges = (...edges) =>
  findViolations(new Map(edges.map(([file, target]) => [file, new Set([target])]))).join();

Deno.test("findViolations() accepts imports of lower stages, and reports the others", () => {
  assert.equal(checkEdges(["pdf/layout/a.ts", "pdf/syntax/b.ts"]), "");
  assert.match(checkEdges(["pdf/syntax/a.ts", "pdf/text/b.ts"]), /down only/);
  assert.match(checkEdges(["gpu/cpu/a.ts", "gpu/opencl/b.ts"]), /down only/);
  assert.match(checkEdges(["yaml/misc/a.ts", "yaml/read/b.ts"]), /no stage of yaml/);
  assert.match(
    checkEdges(["nlp/text/a.ts", "nlp/b.ts"], ["nlp/b.ts", "nlp/search/c.ts"]),
    /nlp.text.a.ts reaches nlp.search.c.ts/,
  );
});

Deno.test("findViolations() reports cycles of files and of modules", () => {
  const files = checkEdges(["web/a.ts", "web/b.ts"], ["web/b.ts", "web/a.ts"]);
  assert.equal(files, "cycle: web/a.ts > web/b.ts > web/a.ts");
  const modules = checkEdges(["time/a.ts", "context/mod.ts"], ["context/a.ts", "time/mod.ts"]);
  assert.equal(modules, "cycle: time > context > time");
});
