import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import manifest from "../../package.json" with { type: "json" };
import { ROOT } from "../repository.ts";

/** In the package, this module holds HarfBuzz's bytes, so that a user's bundle carries them. */
const WASM_LOADER = join(ROOT, "pdf/fonts/harfbuzz/_packaged_wasm.ts");

/** By source file: a dependency that synchronous code seldom calls, and that is slow to evaluate. */
const DEFERRED_IMPORTS = new Map([
  [join(ROOT, "_internal/runtime/zlib.ts"), "./fflate.ts"],
  [join(ROOT, "pdf/text/_break_points.ts"), "linebreak"],
]);

interface PluginContext {
  resolve(id: string, importer: string): unknown;
}

interface Chunk {
  moduleIds?: string[];
}

function createWasmLoader(modulesDirectory: string): string {
  const wasm = readFileSync(join(modulesDirectory, "harfbuzzjs/dist/harfbuzz.wasm"));
  return `export function compilePackagedWasm() {
    return WebAssembly.compile(Uint8Array.fromBase64("${wasm.toString("base64")}"));
  }`;
}

/**
 * Defers the evaluation of `import * as name` to the first use of `name`, like `import defer`, which
 * Node cannot parse. Rolldown compiles a `require` of an inlined module to a lazy initializer.
 */
function deferImport(code: string, specifier: string): string {
  const [statement, name] = new RegExp(`import \\* as (\\w+) from "${specifier}";`).exec(code) ??
    [];
  if (!statement) throw new Error(`Cannot defer ${specifier}: expected a namespace import`);
  return code.replace(statement, `let ${name};`)
    .replace(new RegExp(`\\b${name}\\.(?=\\w)`, "g"), `(${name} ??= require("${specifier}")).`);
}

/**
 * Bundles each export, with every dependency inlined but those in `package.json`'s `dependencies`.
 * Returns the paths of the files that the chunks contain.
 */
export async function bundlePackage(
  modulesDirectory: string,
  outputDirectory: string,
): Promise<string[]> {
  const { build } = createRequire(join(modulesDirectory, "build.js"))("rolldown");
  const entries = Object.entries(config.exports);
  const publicNames = new Map(entries.map(([path, file]) => [config.name + path.slice(1), file]));
  const { output } = await build({
    cwd: ROOT,
    input: Object.fromEntries(entries.map(([, file]) => [file.slice(2, -".ts".length), file])),
    platform: "neutral",
    external: [/^node:/, ...Object.keys(manifest.dependencies)],
    // The worker and browser builds of the dependencies run on every runtime.
    resolve: {
      mainFields: ["browser", "module", "main"],
      conditionNames: ["worker", "browser", "import", "default"],
    },
    plugins: [{
      name: "plinth",
      resolveId(this: PluginContext, id: string, importer = ""): unknown {
        if (publicNames.has(id)) return join(ROOT, publicNames.get(id)!);
        if (id.startsWith(".") || importer.startsWith(modulesDirectory)) return null;
        return this.resolve(id, join(modulesDirectory, "build.js"));
      },
      load(id: string): string | null {
        if (id === WASM_LOADER) return createWasmLoader(modulesDirectory);
        const specifier = DEFERRED_IMPORTS.get(id);
        return specifier ? deferImport(readFileSync(id, "utf8"), specifier) : null;
      },
    }],
    onwarn({ code, message }: { code: string; message: string }): void {
      if (code === "UNRESOLVED_IMPORT") throw new Error(message);
    },
    output: {
      dir: outputDirectory,
      chunkFileNames: "chunks/[name]-[hash].js",
      banner: ({ fileName }: { fileName: string }) =>
        `dist/${fileName}` === manifest.bin.plinth ? "#!/usr/bin/env node" : "",
      sourcemap: true,
      comments: { legal: false, jsdoc: false },
      keepNames: true,
    },
  });
  const files = (output as Chunk[]).flatMap(({ moduleIds = [] }) => moduleIds);
  return [...files, join(modulesDirectory, "harfbuzzjs/dist/harfbuzz.wasm")];
}
