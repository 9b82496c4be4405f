import { dirname, join } from "node:path";

/** The repository's folder. */
export const ROOT = dirname(import.meta.dirname!);

/** A temporary folder holding `files`, removed when it is disposed. */
export function createTempDirectory(files: Record<string, string | Uint8Array> = {}) {
  const path = Deno.makeTempDirSync({ prefix: "plinth-" });
  for (const [name, content] of Object.entries(files)) {
    Deno.mkdirSync(dirname(join(path, name)), { recursive: true });
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    Deno.writeFileSync(join(path, name), bytes);
  }
  return {
    path,
    join: (...names: string[]) => join(path, ...names),
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}

/** A path in the public test data. A test that uses it needs the `corpus` requirement. */
export function getCorpusPath(...names: string[]): string {
  return join(Deno.env.get("PLINTH_CORPUS")!, ...names);
}
