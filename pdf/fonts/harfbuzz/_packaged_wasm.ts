// The npm build replaces this module with one that contains the bytes.
import { getFileSystem } from "../../../_internal/runtime/files.ts";
import { runtime } from "../../../_internal/runtime/host.ts";

/** Compiles the wasm file of the `harfbuzzjs` package. Returns `undefined` in a bundle. */
export async function compilePackagedWasm(): Promise<WebAssembly.Module | undefined> {
  if (runtime === "browser") return undefined;
  // This names the package to `deno compile` and to the registry, and stays out of a bundle.
  // deno-lint-ignore no-constant-condition
  if (false) await import("harfbuzzjs");
  try {
    const url = import.meta.resolve("harfbuzzjs/dist/harfbuzz.wasm");
    // A source import needs no permission. Bundlers cannot parse one, so it is in a string.
    return runtime === "Deno"
      ? await new Function("url", "return import.source(url)")(url)
      : await WebAssembly.compile(await getFileSystem().readFile(new URL(url)));
  } catch {
    return undefined;
  }
}
