// `deno task bench [module] [filter]` runs each module's benchmark in a process of its own.
import { cpus } from "node:os";
import { join } from "node:path";

const directory = import.meta.dirname!;
const modules = [...Deno.readDirSync(directory)]
  .filter(({ name, isFile }) => isFile && /^(?!_|main\.).*\.ts$/.test(name))
  .map(({ name }) => name.slice(0, -".ts".length))
  .sort();

const [chosen, ...rest] = Deno.args;
if (chosen !== undefined && !modules.includes(chosen)) {
  console.error(`There is no benchmark "${chosen}"; choose from ${modules.join(", ")}`);
  Deno.exit(2);
}

console.log(
  `Deno ${Deno.version.deno}, ${Deno.build.target}, ${cpus().length} × ${cpus()[0]?.model}`,
);
for (const module of chosen === undefined ? modules : [chosen]) {
  console.log(`\n## ${module}`);
  const flags = ["-A", "--quiet", "--v8-flags=--expose-gc,--max-old-space-size=8192"];
  const args = [
    "run",
    ...flags,
    "--config",
    join(directory, "deno.json"),
    join(directory, `${module}.ts`),
  ];
  const child = new Deno.Command(Deno.execPath(), { args: [...args, ...rest] }).spawn();
  if (!(await child.status).success) Deno.exitCode = 1;
}
