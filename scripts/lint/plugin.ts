// The project's own rules for `deno lint`.
import { moduleBoundaries } from "./module_boundaries.ts";
import { portability } from "./portability.ts";
import { vocabulary } from "./vocabulary.ts";

const plugin: Deno.lint.Plugin = {
  name: "plinth",
  rules: { "module-boundaries": moduleBoundaries, portability, vocabulary },
};

export default plugin;
