import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import { ROOT } from "../repository.ts";

/** Writes the declarations of the exports. Bundling drops the private ones, which name types of Deno and
 * of inlined packages. */
export async function emitDeclarations(
  modulesDirectory: string,
  outputDirectory: string,
): Promise<void> {
  const configPath = join(modulesDirectory, "../tsconfig.json");
  const entries = Object.values(config.exports);
  const compilerOptions = {
    target: "esnext",
    module: "preserve",
    strict: true,
    allowImportingTsExtensions: true,
    // `deno task check` checks the types.
    noCheck: true,
    rootDir: ROOT,
    paths: { "*": [join(modulesDirectory, "*")] },
  };
  const files = entries.map((file) => join(ROOT, file));
  writeFileSync(configPath, JSON.stringify({ compilerOptions, files }));
  const require = createRequire(join(modulesDirectory, "build.js"));
  const stems = entries.map((file) => file.slice(2, -".ts".length));
  await require("rolldown").build({
    cwd: ROOT,
    input: Object.fromEntries(stems.map((stem) => [stem, `${stem}.ts`])),
    external: (id: string) => !id.startsWith(".") && !id.endsWith(".ts"),
    treeshake: { moduleSideEffects: false },
    plugins: [require("rolldown-plugin-dts").dts({ dtsOnly: true, tsconfig: configPath })],
    output: { dir: outputDirectory, chunkFileNames: "chunks/[name]-[hash].js" },
  });
}
