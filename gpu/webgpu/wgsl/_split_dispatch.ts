// WebGPU limits a dispatch to about 65,535 workgroups in each dimension. A larger launch runs as
// several dispatches of a rewritten entry point, whose built-in values are those of the whole launch.
import type { Declarations, Member } from "./_declarations.ts";

/** The members of the added uniform, each a `vec3u` that takes four words. */
const UNIFORM_MEMBERS = ["first_group", "first_item", "group_count"];

const CORRECTIONS: Record<string, string> = {
  workgroup_id: "+= plinth_dispatch.first_group",
  global_invocation_id: "+= plinth_dispatch.first_item",
  num_workgroups: "= plinth_dispatch.group_count",
};

/** Returns the statement that corrects `target`, or `""` if its value needs no correction. */
function correctBuiltin(target: string, { attributes }: Member): string {
  const correction = CORRECTIONS[attributes.get("builtin")?.[0] ?? ""];
  return correction ? `${target} ${correction};` : "";
}

/** Returns the module's source, with `entryPoint` reading its offsets from `binding` of group 0. */
export function createSplitSource(
  module: Declarations,
  entryPoint: string,
  binding: number,
): string {
  const { parameters, bodyOffset } = module.routines.get(entryPoint)!;
  let prologue = "";
  let source = module.source.slice(0, bodyOffset);
  // From the last, so that earlier offsets stay valid.
  for (const parameter of parameters.toReversed()) {
    const { name, nameOffset } = parameter;
    let typeName = parameter.type.name;
    while (module.aliases.has(typeName)) typeName = module.aliases.get(typeName)!.name;
    const memberCorrections = (module.structs.get(typeName) ?? [])
      .map((member) => correctBuiltin(`plinth_${name}_copy.${member.name}`, member));
    source = `${source.slice(0, nameOffset)}plinth_${source.slice(nameOffset)}`;
    prologue += `
      var plinth_${name}_copy = plinth_${name};
      ${correctBuiltin(`plinth_${name}_copy`, parameter)} ${memberCorrections.join(" ")}
      let ${name} = plinth_${name}_copy;`;
  }
  return `${source}${prologue}${module.source.slice(bodyOffset)}
    struct PlinthDispatch { ${UNIFORM_MEMBERS.map((name) => `${name}: vec3u`)} }
    @group(0) @binding(${binding}) var<uniform> plinth_dispatch: PlinthDispatch;`;
}

export type Triple = [x: number, y: number, z: number];

/** Yields the size of each dispatch of a launch, with the words of its uniform. */
export function* splitDispatch(
  groups: Triple,
  local: readonly number[],
  maxGroups: number,
): Generator<{ size: Triple; words: number[] }> {
  for (let z = 0; z < groups[2]; z += maxGroups) {
    for (let y = 0; y < groups[1]; y += maxGroups) {
      for (let x = 0; x < groups[0]; x += maxGroups) {
        const first = [x, y, z];
        const size = groups.map((count, axis) => Math.min(maxGroups, count - first[axis]!));
        const firstItem = first.map((group, axis) => group * local[axis]!);
        yield { size: size as Triple, words: [...first, 0, ...firstItem, 0, ...groups, 0] };
      }
    }
  }
}
