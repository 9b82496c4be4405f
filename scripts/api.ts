// Writes the listing of each module's public interface to docs/api/, or with --check compares it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ENTRIES, ROOT, runDenoJson } from "./repository.ts";
import { type DocNode, printDeclaration } from "./signatures.ts";

interface Documentation {
  nodes: Record<string, { symbols: { name: string; declarations: DocNode[] }[] }>;
}

async function createListing(module: string, entry: string): Promise<string> {
  const { nodes } = await runDenoJson<Documentation>("doc", "--json", "--quiet", entry);
  const declarations = Object.values(nodes).flatMap((node) => node.symbols)
    .sort((a, b) => a.name < b.name ? -1 : 1)
    .flatMap(({ name, declarations }) => declarations.map((node) => printDeclaration(name, node)));
  return `// @plinth/std/${module}, as written by \`deno task api\`.\n\n${
    declarations.join("\n\n")
  }\n`;
}

for (const [module, entry] of ENTRIES) {
  const path = join(ROOT, "docs/api", `${module}.txt`);
  const text = await createListing(module, entry);
  if (!Deno.args.includes("--check")) Deno.writeTextFileSync(path, text);
  else if (!existsSync(path) || Deno.readTextFileSync(path) !== text) {
    console.error(`docs/api/${module}.txt is out of date: run \`deno task api\` and review it`);
    Deno.exitCode = 1;
  }
}
