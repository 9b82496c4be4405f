// Keeps everyday words and metaphors out of declared names, where a standard term exists.

/** Each standard term, and the words that it replaces. */
const GLOSSARY: Record<string, string[]> = {
  "ancestors": ["trail"],
  "available size or capacity": ["room"],
  "directory": ["folder", "folders"],
  "discover, measure or metadata": ["survey", "surveys", "surveyed"],
  "document frequency": ["holders"],
  "error": ["objection", "fault", "faults"],
  "expected or requested": ["wanted", "wish", "wishes"],
  "fragment sink or decoration": ["galley", "rider", "riders"],
  "hint": ["remedy", "remedies"],
  "image": ["picture", "pictures"],
  "input or options": ["given"],
  "invalidate": ["spoil", "spoiled"],
  "metadata or metrics": ["facts"],
  "min or max": ["fewest"],
  "missing": ["lack", "lacks", "lacking"],
  "mutex": ["gate"],
  "paint": ["ink"],
  "raw text or encoding": ["spelled", "spelling", "spellings"],
  "reject or throw": ["refuse", "refused", "refusal", "refusals"],
  "repair": ["mend", "mended"],
  "compact": ["tidy"],
  "return to the pool": ["shelve", "shelved"],
  "skip list": ["signpost", "signposts"],
  "synonym map": ["thesaurus"],
  "timeout": ["patience"],
  "default": ["usual"],
  "validator": ["judge", "judges", "judged"],
  "waitUntil": ["eventually"],
};
const REPLACEMENTS = new Map(
  Object.entries(GLOSSARY).flatMap(([term, words]) => words.map((word) => [word, term])),
);

/** Names in the public interface, and those that JavaScript or a library prescribes. */
const ALLOWED_NAMES = new Set([
  "bytesOf",
  "folders",
  "indexOf",
  "lastIndexOf",
  "remedy",
  "sizeOf",
  "typeOf",
  "valueOf",
]);

/** A noun and a preposition, such as `textOf`, unless the first word is one of these verbs. */
const NOUN_PHRASE =
  /^(?!(?:built|delete|insert|log|read|remove|sign|wait|write)[A-Z])[a-z]+(?:Of|For|In|At)$/;

function splitWords(name: string): string[] {
  return name.split(/[_$]|(?<=[a-z\d])(?=[A-Z])/).map((word) => word.toLowerCase());
}

/** Returns the identifiers that a binding pattern or a member's key declares. */
function getDeclaredNames(
  node: Deno.lint.Node | null | undefined,
): (Deno.lint.Node & { name: string })[] {
  switch (node?.type) {
    case "Identifier":
    case "PrivateIdentifier":
      return [node];
    case "AssignmentPattern":
      return getDeclaredNames(node.left);
    case "RestElement":
      return getDeclaredNames(node.argument);
    case "ArrayPattern":
      return node.elements.flatMap(getDeclaredNames);
    case "ObjectPattern":
      return node.properties.flatMap((item) =>
        getDeclaredNames(item.type === "Property" ? item.value : item)
      );
    default:
      return [];
  }
}

export const vocabulary: Deno.lint.Rule = {
  create(context): Deno.lint.LintVisitor {
    function checkNames(pattern: Deno.lint.Node | null | undefined, isFunction = false): void {
      for (const node of getDeclaredNames(pattern).filter(({ name }) => !ALLOWED_NAMES.has(name))) {
        const word = splitWords(node.name).find((word) => REPLACEMENTS.has(word));
        if (word) {
          const message = `\`${node.name}\` has the word "${word}"`;
          context.report({ node, message, hint: `Use ${REPLACEMENTS.get(word)}` });
        } else if (isFunction && NOUN_PHRASE.test(node.name)) {
          context.report({
            node,
            message: `\`${node.name}\` has no verb`,
            hint: "Use a verb and a noun",
          });
        }
      }
    }
    function checkParameters({ params }: { params: Deno.lint.Parameter[] }): void {
      for (const parameter of params) {
        checkNames(parameter.type === "TSParameterProperty" ? parameter.parameter : parameter);
      }
    }
    return {
      VariableDeclarator: ({ id, init }) =>
        checkNames(id, init?.type === "ArrowFunctionExpression"),
      FunctionDeclaration(node): void {
        checkNames(node.id, true);
        checkParameters(node);
      },
      FunctionExpression: checkParameters,
      ArrowFunctionExpression: checkParameters,
      ClassDeclaration: ({ id }) => checkNames(id),
      TSInterfaceDeclaration: ({ id }) => checkNames(id),
      TSTypeAliasDeclaration: ({ id }) => checkNames(id),
      MethodDefinition: ({ key, kind }) => checkNames(key, kind === "method"),
      TSMethodSignature: ({ key }) => checkNames(key, true),
      PropertyDefinition: ({ key }) => checkNames(key),
      TSPropertySignature: ({ key }) => checkNames(key),
    };
  },
};
