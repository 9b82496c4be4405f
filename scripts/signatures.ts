// Prints the nodes of `deno doc --json` as TypeScript declarations. An unknown kind of node is an
// error, so that no part of the interface can change unseen.

/** A node of the JSON. Its fields depend on its kind, and Deno publishes no types for them. */
export interface DocNode {
  readonly [field: string]: unknown;
}

const child = (node: DocNode, field: string): DocNode => node[field] as DocNode;
const children = (node: DocNode, field: string): DocNode[] => node[field] as DocNode[] ?? [];
const when = (condition: unknown, text: string): string => condition ? text : "";
const typeAfter = (prefix: string, node: unknown): string =>
  node ? prefix + printType(node as DocNode) : "";
const typeList = (nodes: unknown, separator = ", "): string =>
  (nodes as DocNode[]).map(printType).join(separator);
const angled = (text: string): string => when(text, `<${text}>`);

function operand(node: DocNode): string {
  const loose = ["union", "intersection", "fnOrConstructor", "conditional", "typeOperator"];
  return loose.includes(String(node.kind)) ? `(${printType(node)})` : printType(node);
}

function printType(node: DocNode): string {
  const value = child(node, "value");
  const part = (field: string): string => printType(child(value, field));
  switch (node.kind) {
    case "keyword":
    case "typeQuery":
      return when(node.kind === "typeQuery", "typeof ") + String(value);
    case "this":
      return "this";
    case "literal":
      if (value.kind !== "template") {
        return value.kind === "string" ? JSON.stringify(value.string) : String(node.repr);
      }
      return `\`${
        children(value, "tsTypes").map((piece, i) => i % 2 ? `\${${printType(piece)}}` : piece.repr)
          .join("")
      }\``;
    case "typeRef":
      return value.typeName + angled(typeList(children(value, "typeParams")));
    case "union":
      return children(node, "value").map(operand).join(" | ");
    case "intersection":
      return children(node, "value").map(operand).join(" & ");
    case "array":
      return `${operand(value)}[]`;
    case "tuple":
      return `[${typeList(value)}]`;
    case "parenthesized":
      return operand(value);
    case "rest":
      return `...${printType(value)}`;
    case "optional":
      return `${printType(value)}?`;
    case "typeOperator":
      return `${value.operator} ${part("tsType")}`;
    case "fnOrConstructor":
      return `${when(Reflect.get(value, "constructor"), "new ")}${parameters(value)} => ${
        part("tsType")
      }`;
    case "conditional":
      return `${part("checkType")} extends ${part("extendsType")} ? ${part("trueType")} : ` +
        part("falseType");
    case "infer":
      return `infer ${typeParameter(child(value, "typeParam"))}`;
    case "indexedAccess":
      return `${operand(child(value, "objType"))}[${part("indexType")}]`;
    case "mapped": {
      const key = child(value, "typeParam");
      const modifier = (flag: unknown, text: string): string =>
        when(flag, when(flag === "-", "-") + text);
      return `{ ${modifier(value.readonly, "readonly ")}[${key.name}` +
        `${typeAfter(" in ", key.constraint)}${typeAfter(" as ", value.nameType)}]` +
        `${modifier(value.optional, "?")}: ${part("tsType")} }`;
    }
    case "typeLiteral":
      return `{ ${members(value).join("; ")} }`;
    case "typePredicate":
      return when(value.asserts, "asserts ") + (child(value, "param").name ?? "this") +
        typeAfter(" is ", value.type);
    default:
      throw new Error(
        `Cannot list the type ${JSON.stringify(node)}: add its kind to signatures.ts`,
      );
  }
}

function typeParameter(node: DocNode): string {
  return node.name + typeAfter(" extends ", node.constraint) + typeAfter(" = ", node.default);
}

function typeParameters(node: DocNode): string {
  return angled(children(node, "typeParams").map(typeParameter).join(", "));
}

function parameter(node: DocNode): string {
  if (node.kind === "assign") return parameter({ ...child(node, "left"), optional: true });
  const name = node.kind === "rest" ? `...${child(node, "arg").name}` : node.name ?? "_";
  return name + when(node.optional, "?") + typeAfter(": ", node.tsType);
}

function parameters(node: DocNode): string {
  return `${typeParameters(node)}(${children(node, "params").map(parameter).join(", ")})`;
}

function signature(node: DocNode): string {
  return parameters(node) + typeAfter(": ", node.returnType ?? node.tsType);
}

function memberName(node: DocNode): string {
  const name = String(node.name);
  return when(node.accessibility === "protected", "protected ") + when(node.isStatic, "static ") +
    when(node.readonly, "readonly ") + when(node.kind === "getter", "get ") +
    when(node.kind === "setter", "set ") +
    (node.computed && !name.startsWith("[") ? `[${name}]` : name) + when(node.optional, "?");
}

function members(node: DocNode): string[] {
  const list = (field: string, print: (member: DocNode) => string): string[] =>
    children(node, field).filter((member) => member.accessibility !== "private").map(print);
  return [
    ...list("constructors", (member) => `constructor${signature(member)}`),
    ...list("callSignatures", signature),
    ...list(
      "indexSignatures",
      (member) => `[${children(member, "params").map(parameter)}]${typeAfter(": ", member.tsType)}`,
    ),
    ...list("properties", (member) => memberName(member) + typeAfter(": ", member.tsType)),
    ...list("methods", (m) => memberName(m) + signature(child(m, "functionDef") ?? m)),
  ];
}

function body(node: DocNode): string {
  return ` {\n${members(node).map((member) => `  ${member};\n`).join("")}}`;
}

/** One declaration of the symbol `name`. */
export function printDeclaration(name: string, node: DocNode): string {
  const def = child(node, "def") ?? {};
  const head = when(node.declarationKind === "private", "/* not exported */ ");
  const generic = name + typeParameters(def);
  switch (node.kind) {
    case "function":
      return `${head}function ${name}${signature(def)};`;
    case "variable":
      return `${head}${def.kind} ${name}${typeAfter(": ", def.tsType)};`;
    case "typeAlias":
      return `${head}type ${generic}${typeAfter(" = ", def.tsType)};`;
    case "interface": {
      const parents = typeList(children(def, "extends"));
      return `${head}interface ${generic}${when(parents, ` extends ${parents}`)}${body(def)}`;
    }
    case "class": {
      const parent = def.extends + angled(typeList(children(def, "superTypeParams")));
      const promised = typeList(children(def, "implements"));
      return `${head}${when(def.isAbstract, "abstract ")}class ${generic}` +
        when(def.extends, ` extends ${parent}`) + when(promised, ` implements ${promised}`) +
        body(def);
    }
    default:
      throw new Error(`Cannot list ${name}, a ${node.kind}: add its kind to signatures.ts`);
  }
}
