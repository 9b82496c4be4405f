import type { Command } from "@plinth/std/cli";

const file = { type: "string", required: true, description: "A file, or - for input" } as const;
const PATH = `Like a[0].b["c.d"], a.*.b or ., or a JSONPath query like $.a[?@.name == 'web'].b`;
const path = { type: "string", required: true, description: PATH } as const;
const anyPath = { type: "string", default: ".", description: PATH } as const;
const value = { type: "string", required: true, description: "Like 80, text or [a, b]" } as const;
const more = { type: "string", multiple: true, description: "Further edits, in turn" } as const;
const limits = {
  encoding: { type: "string", description: "The encoding of a file that is not Unicode" },
  duplicateKeys: {
    type: "string",
    choices: ["error", "first", "last"],
    description: "Which value a repeated key has",
  },
  maxDepth: { type: "integer", description: "The maximum nesting depth" },
  maxNodes: { type: "integer", description: "The maximum number of nodes, with aliases expanded" },
  maxSize: { type: "integer", description: "The maximum size of a file, in bytes" },
} as const;
const parsing = {
  frontMatter: { type: "boolean", description: "Work on the front matter of a Markdown file" },
  yamlVersion: { type: "string", choices: ["1.1", "1.2"], description: "The rules for scalars" },
  ...limits,
} as const;
const picking = {
  index: { type: "integer", description: "Which document of a stream, from 0" },
  where: {
    type: "string",
    valueName: "QUERY",
    description: `The documents that match, like "$.kind == 'Service'"`,
  },
} as const;
const finding = {
  ...picking,
  all: { type: "boolean", conflicts: ["index"], description: "Every document of a stream" },
  ...parsing,
} as const;
const editing = {
  inPlace: { type: "boolean", short: "i", description: "Rewrite the file" },
  ...finding,
} as const;
const string = {
  type: "boolean",
  short: "s",
  description: "Take it as text, not as YAML",
} as const;
const writing = {
  string,
  verbatim: { type: "boolean", conflicts: ["string"], description: "Write it exactly as typed" },
  ...editing,
} as const;
const compact = { type: "boolean", short: "c", description: "Print JSON on one line" } as const;
const printing = { json: { type: "boolean", description: "Print it as JSON" }, compact } as const;

const importReaders = (): Promise<typeof import("./_read.ts")> => import("./_read.ts");
const importEditors = (): Promise<typeof import("./_edits.ts")> => import("./_edits.ts");

export function addYaml(app: Command): void {
  const yaml = app.command({ name: "yaml", description: "Read, edit and check YAML files" });
  yaml.command({
    name: "get",
    description: "Print the value at a path: a scalar bare, anything else as YAML",
    options: {
      ...printing,
      default: { type: "string", valueName: "VALUE", description: "For a missing or null value" },
      ...finding,
    },
    arguments: { file, path },
    run: async (context) => (await importReaders()).runGet(context),
  });
  yaml.command({
    name: "keys",
    description: "Print the keys of a mapping, or the indexes of a sequence",
    options: { ...printing, ...finding },
    arguments: { file, path: anyPath },
    run: async (context) => (await importReaders()).runKeys(context),
  });
  yaml.command({
    name: "length",
    description: "Count the entries of a collection, or the characters of a scalar",
    options: finding,
    arguments: { file, path: anyPath },
    run: async (context) => (await importReaders()).runLength(context),
  });
  const verbs = [
    ["set", "Set the value at a path, and change nothing else"],
    ["append", "Add an item to the end of a sequence"],
  ] as const;
  for (const [name, description] of verbs) {
    yaml.command({
      name,
      description,
      options: writing,
      arguments: { file, path, value, more },
      async run(context): Promise<void> {
        const { file, path, value, more } = context.args;
        await (await importEditors()).runRepeatedEdit(context, name, file, [path, value, ...more]);
      },
    });
  }
  yaml.command({
    name: "rename",
    description: "Give a key another name, in its place",
    options: { string, ...editing },
    arguments: { file, path, name: { ...value, description: "The new key" }, more },
    async run(context): Promise<void> {
      const { file, path, name, more } = context.args;
      await (await importEditors()).runRepeatedEdit(context, "rename", file, [path, name, ...more]);
    },
  });
  yaml.command({
    name: "delete",
    description: "Remove the entry at a path, or with . the chosen documents",
    options: editing,
    arguments: { file, path, more },
    async run(context): Promise<void> {
      const { file, path, more } = context.args;
      await (await importEditors()).runRepeatedEdit(context, "delete", file, [path, ...more]);
    },
  });
  yaml.command({
    name: "edit",
    description: "Make edits of several kinds, all of them or none",
    options: writing,
    arguments: {
      file,
      edits: {
        ...more,
        required: true,
        description: "Each is set PATH VALUE, append PATH VALUE, rename PATH NAME or delete PATH",
      },
    },
    run: async (context) => (await importEditors()).runEdit(context),
  });
  yaml.command({
    name: "merge",
    description: "Merge other files into one: mappings key by key, and all else replaced",
    options: {
      at: { ...anyPath, valueName: "PATH", description: "Where to merge them" },
      matchBy: {
        type: "string",
        multiple: true,
        valueName: "PATHS",
        description: "Pair the documents that have equal values here, like kind,metadata.name",
      },
      ...editing,
    },
    arguments: { file, others: { ...file, multiple: true } },
    run: async (context) => (await importEditors()).runMerge(context),
  });
  yaml.command({
    name: "json",
    description: "Print each document as JSON",
    options: { compact, ...picking, ...parsing },
    arguments: { file },
    run: async (context) => (await importReaders()).runJson(context),
  });
  yaml.command({
    name: "from-json",
    description: "Print JSON, or JSON Lines, as YAML",
    options: limits,
    arguments: { file },
    run: async (context) => (await importReaders()).runFromJson(context),
  });
  yaml.command({
    name: "check",
    description: "Report the first error of each file",
    options: parsing,
    arguments: { files: { ...file, multiple: true } },
    run: async (context) => (await importReaders()).runCheck(context),
  });
}
