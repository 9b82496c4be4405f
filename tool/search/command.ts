import type { Command } from "@plinth/std/cli";

export function addSearch(app: Command): void {
  app.command({
    name: "search",
    description: "Search the documents, text and source code in a directory",
    details: `It reads Markdown, HTML, docx, PDF and text. The query may have "a phrase", ` +
      `-excluded, prefix* and name:word, as in: plinth search notes '"shock wave" nozz* -draft'`,
    arguments: {
      dir: {
        type: "string",
        required: true,
        description: "A directory, with all below it, or a file",
      },
      query: { type: "string", required: true, multiple: true, description: "The words to find" },
    },
    options: {
      limit: {
        type: "integer",
        short: "n",
        default: 10,
        validate: (limit) => Number(limit) >= 1 || "it must be 1 or more",
        description: "The maximum number of files to show",
      },
      json: { type: "boolean", description: "Print the hits as JSON" },
      index: {
        type: "string",
        valueName: "file",
        description: "Keep the index in this file, and reread only the files that changed",
      },
      all: { type: "boolean", description: "Show only files that have every word" },
      prefix: { type: "boolean", description: "Also match longer words" },
      fuzzy: { type: "boolean", description: "Also match words with typing errors" },
      language: {
        type: "string",
        default: "english",
        description: "The language of the files, such as german or de, or none",
      },
      hidden: { type: "boolean", description: "Also read names that start with a dot" },
      gitignore: { type: "boolean", description: "Leave out what Git ignores" },
      ext: {
        type: "string",
        multiple: true,
        description: "Read files with this extension, in place of the default ones",
      },
      encoding: {
        type: "string",
        default: "windows-1252",
        description: "The encoding of files that are not Unicode",
      },
      verbose: { type: "boolean", short: "v", description: "Say what was read and skipped" },
    },
    run: async (context) => (await import("./_search.ts")).runSearch(context),
  });
}
