// Keeps what differs between runtimes in `_internal/runtime/`.
import { isSourceFile, toRepositoryPath } from "../repository.ts";

/** The runtime layer, the binding of OpenSSL, and programs that are for Deno alone. */
const EXEMPT = /^(?:_internal\/runtime|crypto\/native|scripts|examples)\//;
/** Files that load on first use, and never in a browser. */
const MAY_IMPORT_NODE = /^(?:tool\/(?:\w+\/)*_|tool\/shared\/|db\/drivers\/)/;
const RUNTIME_GLOBALS = ["Deno", "Bun", "process", "Buffer"];
const HINT = "Use `_internal/runtime/`";

export const portability: Deno.lint.Rule = {
  create(context): Deno.lint.LintVisitor {
    const file = toRepositoryPath(context.filename);
    if (!isSourceFile(file) || EXEMPT.test(file)) return {};
    const localNames = new Set<string>();
    const uses: [name: string, node: Deno.lint.Node][] = [];
    return {
      ImportDeclaration(node): void {
        if (node.importKind === "type" || !node.source.value.startsWith("node:")) return;
        if (MAY_IMPORT_NODE.test(file)) return;
        const message = `${node.source.raw} breaks browser bundles, and slows Deno's start`;
        context.report({ node, message, hint: HINT });
      },
      VariableDeclarator({ id }): void {
        if (id.type === "Identifier") localNames.add(id.name);
        if (id.type !== "ObjectPattern") return;
        for (const { value } of id.properties as Deno.lint.Property[]) {
          if (value?.type === "Identifier") localNames.add(value.name);
        }
      },
      MemberExpression(node): void {
        const { object } = node;
        if (object.type === "Identifier" && RUNTIME_GLOBALS.includes(object.name)) {
          uses.push([object.name, node]);
        }
      },
      "Program:exit"(): void {
        for (const [name, node] of uses.filter(([name]) => !localNames.has(name))) {
          context.report({ node, message: `\`${name}\` is missing on some runtimes`, hint: HINT });
        }
      },
    };
  },
};
