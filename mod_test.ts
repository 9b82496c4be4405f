import assert from "node:assert/strict";
import config from "./deno.json" with { type: "json" };
import manifest from "./package.json" with { type: "json" };
import * as root from "./mod.ts";
import { createTempDirectory } from "./_testing/files.ts";
import { CONFIG_FLAG, runForOutput, runScript } from "./_testing/process.ts";
import { plinth } from "./tool/mod.ts";

const subpaths = Object.keys(config.exports).map((path) => path.slice(1));

Deno.test("every export imports with no permission at all", async () => {
  const { stdout, stderr } = await runScript(`
    ${subpaths.map((path, i) => `import * as m${i} from "@plinth/std${path}";`).join("\n")}
    console.log([${subpaths.map((_, i) => `m${i}`)}].filter((m) => Object.keys(m).length).length);
  `);
  assert.equal(stderr, "");
  assert.equal(Number(stdout), subpaths.length);
});

Deno.test("no CommonJS package loads at import", async () => {
  const { stdout, stderr } = await runScript(`
    import "@plinth/std";
    import { createRequire } from "node:module";
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).length;
    const before = loaded();
    await import("npm:porter2@^1.1.0");
    console.log(before, loaded());
  `);
  assert.equal(stdout, "0 1\n", stderr);
});

// JavaScriptCore resolves a second `import()` too early if anything below it has such an `await`.
Deno.test("nothing awaits at the top level, so a program bundles as CommonJS", async () => {
  using dir = createTempDirectory({
    "main.js": `
      import * as plinth from "@plinth/std";
      globalThis.plinth = plinth;
      plinth.pdf.renderPdf([{ type: "paragraph", text: "Tea" }]).then(plinth.pdf.openPdf)
        .then((file) => file.text()).then(console.log);`,
  });
  const [main, bundle] = [dir.join("main.js"), dir.join("bundle.cjs")];
  await runForOutput(Deno.execPath(), ["bundle", CONFIG_FLAG, "--format=cjs", "-o", bundle, main]);
  assert.match(await runForOutput(Deno.execPath(), ["run", "--allow-read", bundle]), /^Tea/);
});

Deno.test("the root offers every library module", () => {
  const modules = subpaths.map((path) => path.slice(1)).filter((name) => name && name !== "tool");
  assert.deepEqual(Object.keys(root).sort(), modules.sort());
});

Deno.test("the plinth command has the package's version", async () => {
  assert.equal((await plinth.run(["--version"])).stdout, `${config.version}\n`);
});

Deno.test("package.json, the README and the Dockerfile agree with deno.json and .dvmrc", () => {
  const read = (path) => Deno.readTextFileSync(`${import.meta.dirname}/${path}`);
  assert.deepEqual([manifest.name, manifest.version], [config.name, config.version]);
  for (const [name, range] of Object.entries(manifest.dependencies)) {
    assert.equal(config.imports[name], `npm:${name}@${range}`);
  }
  const denoVersion = read(".dvmrc").trim();
  assert.equal(manifest.engines.deno, `>=${denoVersion}`);
  const mentions = (read("README.md") + read("examples/notes/Dockerfile")).match(
    /(?<=deno[@:])[\d.]+/g,
  );
  assert.deepEqual(new Set(mentions), new Set([denoVersion]));
});
