// Installs Plinth by each route that the README gives, in empty folders outside the checkout, and
// runs the report, the `plinth` command and the notes service from there.
import assert from "node:assert/strict";
import { cpSync, readdirSync, statSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import manifest from "../package.json" with { type: "json" };
import { createTempDirectory, ROOT } from "./files.ts";
import { runForOutput } from "./process.ts";
import { BUN } from "./runtimes/hosts.ts";
import { installPackages, packTarball } from "./runtimes/installed.ts";
import { findFreePort, startDaemon, waitUntil } from "./servers.ts";

const deno = Deno.execPath();
// The script that `deno install -g` writes calls `deno` by name.
const env = { PATH: dirname(deno) + delimiter + Deno.env.get("PATH") };
const call = (cwd: string, ...[program, ...args]: string[]): Promise<string> =>
  runForOutput(program!, args, { cwd, env });

using temp = createTempDirectory();

// A repository of the files as they are now, so that uncommitted work is tried too.
const source = temp.join("source");
cpSync(ROOT, source, {
  recursive: true,
  filter: (path) => ![".git", "node_modules", "dist", "out"].includes(basename(path)),
});
await call(source, "git", "init", "--quiet");
await call(source, "git", "add", "--all");
await call(
  source,
  "git",
  "-c",
  "user.name=test",
  "-c",
  "user.email=test@example.com",
  "commit",
  "-qm",
  "Copy",
);

function createProject(name: string): string {
  const path = temp.join(name);
  Deno.mkdirSync(join(path, "docs"), { recursive: true });
  Deno.writeTextFileSync(
    join(path, "docs/tea.md"),
    "# Tea\n\nSteep *green* tea for two minutes.\n",
  );
  Deno.writeTextFileSync(join(path, "shop.yaml"), "port: 80 # http\n");
  Deno.writeTextFileSync(join(path, "burmese.md"), "ပေး 🚀\n");
  return path;
}

/** Runs the report and the subcommands, each of which loads its own dependencies. */
async function checkInstall(
  route: string,
  cwd: string,
  report: string,
  tool: string[],
): Promise<void> {
  const plinth = (line: string): Promise<string> => call(cwd, ...tool, ...line.split(" "));
  await call(cwd, deno, "run", "-RW", report, "--docs", "docs", "--query", "green tea");
  assert.match(await call(cwd, "pdftotext", "out/report.pdf", "-"), /Steep/);
  assert.match(await plinth("verify out/report.pdf --key out/public.pem"), /is valid/);
  assert.equal(await plinth("yaml set shop.yaml port 81"), "port: 81 # http\n");
  assert.match(await plinth("search docs steeping"), /tea\.md/);
  await plinth(
    "pdf docs/tea.md --out tea.pdf --font /usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
  );
  assert.match(await call(cwd, "pdftotext", "tea.pdf", "-"), /green tea/);
  // Only HarfBuzz shapes Burmese, so the route has to carry it.
  await plinth("pdf burmese.md --out burmese.pdf");
  assert.match(await call(cwd, "pdftotext", "burmese.pdf", "-"), /ပေး.*🚀/su);
  assert.match(await plinth("gpu devices"), /cpu/);
  console.log(`ok     ${route}`);
}

function copyReport(to: string): string {
  cpSync(join(source, "examples/report"), join(to, "report"), { recursive: true });
  return "report/main.ts";
}

const tarball = await packTarball(source, temp.path);
const npmApp = createProject("npm");

{
  await call(npmApp, "npm", "init", "--yes");
  await installPackages(npmApp, tarball);
  await checkInstall("npm tarball", npmApp, copyReport(npmApp), ["npx", "plinth"]);
  await checkInstall("npm tarball on Deno", npmApp, "report/main.ts", [
    deno,
    "run",
    "-A",
    "npm:@plinth/std/tool",
  ]);
  await checkInstall("npm tarball on Bun", npmApp, "report/main.ts", [
    BUN.path,
    "node_modules/.bin/plinth",
  ]);
  const installed = readdirSync(join(npmApp, "node_modules")).filter((name) => name[0] !== ".");
  assert.deepEqual(installed, ["@plinth", ...Object.keys(manifest.dependencies)]);

  await installPackages(npmApp, "typescript");
  Deno.writeTextFileSync(
    join(npmApp, "typed.mts"),
    `import { crypto, pdf, yaml } from "@plinth/std";
    import { command } from "@plinth/std/cli";
    export const bytes: Uint8Array = await pdf.renderPdf([{ type: "paragraph", text: "Tea" }]);
    // @ts-expect-error
    yaml.parse(5), command(crypto);`,
  );
  const flags = "--noEmit --strict --module nodenext --target esnext typed.mts".split(" ");
  await call(npmApp, "npx", "tsc", ...flags);
  console.log("ok     declarations");
}

{
  const app = createProject("git");
  await call(app, "npm", "init", "--yes");
  await installPackages(app, `git+${pathToFileURL(source).href}`);
  await checkInstall("npm, from a git URL", app, copyReport(app), ["npx", "plinth"]);
}

{
  const app = createProject("linked");
  await call(temp.path, "git", "clone", "--quiet", pathToFileURL(source).href, "plinth");
  const config = { links: ["../plinth"], imports: { "@plinth/std": "jsr:@plinth/std" } };
  Deno.writeTextFileSync(join(app, "deno.json"), JSON.stringify(config));
  const install =
    "install -g -A --unstable-lazy-dynamic-imports --name plinth --config ../plinth/deno.json ../plinth/tool/mod.ts";
  await call(app, deno, ...install.split(" ").toSpliced(2, 0, "--root", temp.join("global")));
  await checkInstall("linked clone", app, copyReport(app), [temp.join("global/bin/plinth")]);
}

{
  const app = createProject("bundled");
  await call(source, deno, "bundle", "--output", join(app, "notes.js"), "examples/notes/main.ts");
  // A user's bundle of the npm package carries HarfBuzz.
  await call(npmApp, deno, "bundle", "--output", join(app, "report.js"), "report/main.ts");
  Deno.writeTextFileSync(
    join(npmApp, "main.js"),
    'import { plinth } from "@plinth/std/tool"; plinth.main();',
  );
  await call(npmApp, deno, "bundle", "--output", join(app, "plinth.js"), "main.js");
  assert.match(await call(app, deno, "run", "--no-prompt", "plinth.js", "--help"), /doctor/);
  await checkInstall("bundle", app, "report.js", [deno, "run", "-A", "plinth.js"]);

  // As the container runs it.
  const data = createProject("data");
  const port = findFreePort();
  await using _service = startDaemon(deno, {
    args: [
      "run",
      "--allow-net",
      "--allow-env",
      `--allow-read=${data}`,
      `--allow-write=${data}`,
      "notes.js",
    ],
    cwd: app,
    env: { HOST: "127.0.0.1", PORT: String(port), DATABASE_URL: join(data, "notes.db") },
  });
  const answer = await waitUntil(() =>
    fetch(`http://127.0.0.1:${port}/notes`, { method: "POST", body: '{"message":"a"}' })
  );
  assert.deepEqual(await answer.json(), { id: 1, message: "a", status: false });
  console.log("ok     bundled notes service");
}

{
  // Deno stands in for its smaller runtime, which would be a download. The result cannot run, but
  // it shows what is packed, and the packed files can.
  await runForOutput(deno, ["task", "compile"], { cwd: source, env: { ...env, DENORT_BIN: deno } });
  const out = join(source, "out");
  const packed = statSync(join(out, "plinth")).size - statSync(deno).size;
  assert.ok(packed > 1e6 && packed < 15e6, `The binary packs ${packed} bytes`);
  const app = createProject("binary");
  cpSync(join(out, "bundle"), join(app, "bundle"), { recursive: true });
  const tool = [deno, "run", "-A", "--no-npm", "bundle/mod.js"];
  await checkInstall(
    `the binary's ${(packed / 1e6).toFixed(1)} MB`,
    app,
    temp.join("bundled/report.js"),
    tool,
  );
}
