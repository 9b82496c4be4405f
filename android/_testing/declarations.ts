// Checks smali against the platform's declarations, since the stubs may repeat its mistakes.

interface DeclaredClass {
  since: number;
  isInterface: boolean;
  parents: string[];
  /** Keyed like `static name(types):type`, or `name:type` for a field. */
  members: Map<string, number>;
}

/** Leaves a type's name alone: no generics, no null, and `number` for a constant. */
function normalizeTypeName(type: string) {
  const name = type.replace(/^androidNative\.Array<([\w.]+)[^,]*>/g, "$1[]")
    .replace(/<.*>| \| (null|undefined)/g, "").replace(/^string \| /, "").trim();
  return /^([A-Z]|any)$/.test(name)
    ? "java.lang.Object"
    : name === "java.lang.String"
    ? "string"
    : name;
}

export function readDeclarations(path: string) {
  const classes = new Map<string, DeclaredClass>();
  const scope: string[] = [];
  let since = 0;
  let current: DeclaredClass;
  for (const line of Deno.readTextFileSync(path).split("\n")) {
    since = Number(/@since (\d+)/.exec(line)?.[1] ?? since);
    if (/^\s*(\/\*|\*)/.test(line)) continue;
    const [, indent, kind, name, rest] =
      /^(\t*)(?:declare|export) (?:abstract )?(module|class) (\w+)(.*)/.exec(line) ?? [];
    if (kind) scope.splice(indent.length, Infinity, name);
    if (kind === "class") {
      current = {
        since,
        isInterface: false,
        parents: rest.replace(/<[^<>]*(<[^<>]*>[^<>]*)*>/g, "").match(/\w+(\.\w+)+/g) ?? [],
        members: new Map(),
      };
      classes.set(scope.join("."), current);
    }
    if (line.includes("constructor(implementation")) current.isInterface = true;
    const [, isStatic = "", member, list, type = "void"] =
      /^\t+(?:public|protected) (static )?(\w+)(?:<.*?>)?(?:\((.*)\))?(?:: (.*))?;/.exec(line) ??
        [];
    if (member) {
      const types = list?.split(/(?:^|, )\w+: /).slice(1).map(normalizeTypeName);
      current.members.set(
        `${isStatic}${member}${types ? `(${types})` : ""}:${normalizeTypeName(type)}`,
        since,
      );
    }
    since = 0;
  }
  return classes;
}

function parseDescriptor(descriptor: string): string {
  if (descriptor[0] === "[") return `${parseDescriptor(descriptor.slice(1))}[]`;
  if (descriptor[0] !== "L") return { V: "void", Z: "boolean" }[descriptor] ?? "number";
  const name = descriptor.slice(1, -1).replace(/[/$]/g, ".");
  return name === "java.lang.CharSequence" ? "string" : normalizeTypeName(name);
}

/** Code may use API 24, or the level in a comment `# API N` on its class or method. */
export function findApiMisuses(smali: string, platform: Map<string, DeclaredClass>): string[] {
  const getRequiredApiLevel = (owner: string, key: string): number[] => {
    const declared = platform.get(owner);
    if (!declared) return [];
    const own = declared.members.has(key)
      ? [Math.max(declared.since, declared.members.get(key))]
      : [];
    return [...own, ...declared.parents.flatMap((parent) => getRequiredApiLevel(parent, key))];
  };
  const parents = [...smali.matchAll(/^\.(?:super|implements) (\S+)/gm)].map(([, item]) =>
    parseDescriptor(item)
  );
  const found: string[] = [];
  let classLevel = 24;
  let level = 24;
  for (const line of smali.split("\n")) {
    const claimed = /# API (\d+)/.exec(line)?.[1];
    if (line.startsWith(".class")) classLevel = Number(claimed ?? 24);
    if (line.startsWith(".method")) level = Number(claimed ?? classLevel);
    const [, opcode = "", owner, name, list, type] =
      /^ +(\S+) .*?(L(?:android|java)\/[^;]+;)->([\w<>]+)(?:\((.*)\)|:)(\S+)$/.exec(line) ??
        /^\.method (?:public|protected)()() (\w+)\((.*)\)(\S+)/.exec(line) ?? [];
    if (!name) continue;
    const types = list === undefined
      ? ""
      : `(${(list.match(/\[*(L[^;]+;|\w)/g) ?? []).map(parseDescriptor)})`;
    const member = `${name.replace("<init>", "constructor")}${types}:${parseDescriptor(type)}`;
    const key = /^(sget|invoke-static)/.test(opcode) ? `static ${member}` : member;
    const className = owner && owner.slice(1, -1).replace(/[/$]/g, ".");
    const since = Math.min(
      ...(owner ? [className] : parents).flatMap((item) => getRequiredApiLevel(item, key)),
    );
    if (since === Infinity) found.push(`${className || "No parent"}: ${key} is not declared`);
    else if (since > level) found.push(`${key} needs API ${since}`);
    else if (/^invoke-(virtual|interface)/.test(opcode)) {
      if (platform.get(className).isInterface !== (opcode === "invoke-interface")) {
        found.push(`${opcode} of ${key}`);
      }
    }
  }
  return found;
}
