// Which module may import which. `scripts/imports.ts` checks what needs the whole import graph.
import { dirname, join } from "node:path/posix";
import { getModuleName, isSourceFile, toRepositoryPath } from "../repository.ts";

const FOUNDATIONS = ["datatypes", "time", "context"];
const DEPENDENCIES: Record<string, string[]> = {
  android: ["crypto"],
  documents: ["nlp", "pdf", "yaml"],
  pdf: ["crypto", "yaml"],
  sessions: ["db", "web"],
};
const PROGRAMS = ["tool", "examples"];
/** Entries, besides each `mod.ts`, that the modules that depend on theirs may import. */
const PRIVATE_ENTRIES = ["crypto/_pki.ts"];

/** Returns why `file` may not import `specifier`, or `undefined` if it may. */
function validateImport(file: string, specifier: string): string | undefined {
  const from = getModuleName(file);
  const isProgram = PROGRAMS.includes(from);
  if (specifier.startsWith("@plinth/std") && !isProgram) {
    return "only programs import by public name";
  }
  if (!specifier.startsWith(".")) return undefined;
  const target = join(dirname(file), specifier);
  const to = getModuleName(target);
  if (/(^|\/)_testing\/|_test\.ts$/.test(target)) return "source does not import tests";
  if (from === to || file === "mod.ts" || from === "scripts") return undefined;
  if (to === "_internal" && !isProgram) return undefined;
  if (from === "tool" && /^_internal\/(?:runtime|files)\//.test(target)) return undefined;
  if (isProgram) return "programs import by public name";
  if (from === "_internal" || ![...FOUNDATIONS, ...DEPENDENCIES[from] ?? []].includes(to)) {
    return `${from} may not depend on ${to}`;
  }
  const isEntry = target === `${to}/mod.ts` || PRIVATE_ENTRIES.includes(target);
  return isEntry ? undefined : "modules import each other only through mod.ts";
}

export const moduleBoundaries: Deno.lint.Rule = {
  create(context): Deno.lint.LintVisitor {
    const file = toRepositoryPath(context.filename);
    if (!isSourceFile(file)) return {};
    function checkSource({ source }: { source?: Deno.lint.Node | null }): void {
      if (source?.type !== "Literal") return;
      const reason = validateImport(file, String(source.value));
      if (reason) {
        context.report({ node: source, message: `Cannot import ${source.raw}: ${reason}` });
      }
    }
    return {
      ImportDeclaration: checkSource,
      ImportExpression: checkSource,
      ExportNamedDeclaration: checkSource,
      ExportAllDeclaration: checkSource,
    };
  },
};
