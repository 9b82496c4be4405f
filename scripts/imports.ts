// Checks what needs the whole import graph: cycles, and the order of each directory's stages.
import { pathToFileURL } from "node:url";
import {
  getModuleName,
  listSourceFiles,
  ROOT,
  runDenoJson,
  toRepositoryPath,
} from "./repository.ts";

export type ImportGraph = Map<string, Set<string>>;

/**
 * The subdirectories of each layered directory, from the lowest. A stage imports only those before
 * it, and stages of one rank do not import each other.
 */
const STAGES: Record<string, string[]> = {
  android: ["shell", "package", "device web"],
  db: "codecs metadata dialect schema query transaction migration drivers".split(" "),
  "db/drivers": ["postgres sqlite"],
  cli: ["definition", "parser", "terminal", "prompts completions", "execution"],
  crypto: ["asn1", "ciphers native passwords", "formats", "ecdsa", "x509", "keystores"],
  documents: ["extract", "directory", "search"],
  gpu: ["driver", "builtins", "cpu opencl webgpu"],
  nlp: ["text", "vectors", "search"],
  "nlp/search": ["storage analysis", "schema", "index", "query", "scoring highlight", "opensearch"],
  pdf: "syntax images fonts graphics text svg document read edit signing layout markdown convert"
    .split(" "),
  tool: ["shared", "android doctor gpu keygen pdf search sign verify yaml"],
  web: ["html", "request", "response", "middleware", "router", "static"],
  "pdf/layout": ["theme", "code pagination", "table", "blocks"],
  "pdf/syntax": ["objects", "filters", "encryption", "reader", "writer"],
  yaml: ["read", "write", "model", "edit"],
};

/** Returns the stage of `directory` that `path` is in, unless `path` is outside or directly in it. */
function findStage(directory: string, path: string): { name: string; rank: number } | undefined {
  if (!path.startsWith(`${directory}/`)) return undefined;
  const [name = "", rest] = path.slice(directory.length + 1).split("/");
  if (rest === undefined) return undefined;
  return { name, rank: STAGES[directory]!.findIndex((names) => names.split(" ").includes(name)) };
}

/** A file directly in `directory` has no rank, so it counts for all that it imports. */
function findStageViolations(directory: string, file: string, graph: ImportGraph): string[] {
  const stage = findStage(directory, file);
  if (!stage) return [];
  if (stage.rank < 0) return [`${file}: ${stage.name} is no stage of ${directory}`];
  const reached = new Set(graph.get(file));
  const violations: string[] = [];
  for (const target of reached) {
    if (!target.startsWith(`${directory}/`)) continue;
    const targetStage = findStage(directory, target);
    if (!targetStage) graph.get(target)?.forEach((next) => reached.add(next));
    else if (targetStage.name !== stage.name && targetStage.rank >= stage.rank) {
      violations.push(`${file} reaches ${target}: imports in ${directory} go down only`);
    }
  }
  return violations;
}

function findCycles(graph: ImportGraph): string[] {
  const cycles: string[] = [];
  const visited = new Set<string>();
  function visitNode(node: string, ancestors: string[]): void {
    if (ancestors.includes(node)) {
      cycles.push(`cycle: ${[...ancestors.slice(ancestors.indexOf(node)), node].join(" > ")}`);
    } else if (!visited.has(node)) {
      for (const next of graph.get(node) ?? []) visitNode(next, [...ancestors, node]);
      visited.add(node);
    }
  }
  for (const node of graph.keys()) visitNode(node, []);
  return cycles;
}

export function findViolations(graph: ImportGraph): string[] {
  const moduleGraph: ImportGraph = new Map();
  for (const [file, targets] of graph) {
    const moduleName = getModuleName(file);
    const dependencies = moduleGraph.getOrInsert(moduleName, new Set());
    for (const target of targets) dependencies.add(getModuleName(target));
    dependencies.delete(moduleName);
  }
  const stageViolations = Object.keys(STAGES).flatMap((directory) =>
    [...graph.keys()].flatMap((file) => findStageViolations(directory, file, graph))
  );
  return [...stageViolations, ...findCycles(moduleGraph), ...findCycles(graph)];
}

interface ModuleInfo {
  specifier: string;
  dependencies?: Partial<Record<"code" | "type", { specifier?: string }>>[];
}

/** Asks Deno for the static, dynamic and type imports of every source file. */
async function readImportGraph(): Promise<ImportGraph> {
  const entry = Deno.makeTempFileSync({ suffix: ".ts" });
  const urls = new Set(listSourceFiles().map((file) => pathToFileURL(`${ROOT}/${file}`).href));
  try {
    Deno.writeTextFileSync(entry, [...urls].map((url) => `import "${url}";`).join("\n"));
    const { modules } = await runDenoJson<{ modules: ModuleInfo[] }>("info", "--json", entry);
    const graph: ImportGraph = new Map();
    for (const { specifier, dependencies = [] } of modules) {
      if (!urls.has(specifier)) continue;
      const targets = dependencies.map(({ code, type }) => (code ?? type)?.specifier ?? "");
      const paths = targets.filter((url) => urls.has(url)).map(toRepositoryPath);
      graph.set(toRepositoryPath(specifier), new Set(paths));
    }
    return graph;
  } finally {
    Deno.removeSync(entry);
  }
}

if (import.meta.main) {
  for (const violation of findViolations(await readImportGraph())) {
    console.error(violation);
    Deno.exitCode = 1;
  }
}
