import type { Command } from "@plinth/std/cli";
import { addPdfCommands } from "./_subcommands.ts";

const MAX_COLUMNS = 8;

function validateLanguageTag(tag: unknown): string | undefined {
  try {
    Intl.getCanonicalLocales(String(tag));
  } catch {
    return "it is no language tag; write one such as de or zh-Hans";
  }
}

export function addPdf(app: Command): void {
  const pdf = app.command({
    name: "pdf",
    description: "Convert Markdown, plain text or an image to PDF, or read and change PDFs",
    details: "Images are found beside the file, and never fetched. Characters outside the base " +
      "fonts are drawn in a font of the system that has them.",
    arguments: {
      files: {
        type: "string",
        required: true,
        multiple: true,
        description: "A file, - for standard input, or a book's chapters or SUMMARY.md",
      },
    },
    options: {
      out: {
        type: "string",
        short: "o",
        valueName: "OUT",
        description: "The PDF, or - for standard output (default: FILE, ending in .pdf)",
      },
      font: {
        type: "string",
        multiple: true,
        valueName: "FILE",
        description: "A font for the text; repeat it for fallbacks, and for bold and italic faces",
      },
      language: {
        type: "string",
        valueName: "TAG",
        validate: validateLanguageTag,
        description: "The text's language, such as ja or zh-Hant, for fonts and screen readers",
      },
      direction: {
        type: "string",
        choices: ["auto", "ltr", "rtl"],
        description: "Which way the text runs (default: auto, by each paragraph)",
      },
      size: { type: "string", default: "A4", description: "The paper, such as A5 or Letter" },
      landscape: { type: "boolean", description: "Turn the paper" },
      margin: { type: "number", valueName: "POINTS", description: "The margin on each side" },
      fontSize: { type: "number", valueName: "POINTS", description: "The size of the body text" },
      header: {
        type: "string",
        valueName: "TEXT",
        description: "The text above each page, with {page} and {pages}",
      },
      footer: {
        type: "string",
        valueName: "TEXT",
        description: "The text below each page (default: its number)",
      },
      format: {
        type: "string",
        choices: ["markdown", "text"],
        description: "How to read FILE (default: Markdown for .md, .markdown and standard input)",
      },
      dialect: {
        type: "string",
        choices: ["github", "plain"],
        default: "github",
        description: "Markdown as GitHub shows it, or with its HTML and front matter as text",
      },
      title: {
        type: "string",
        description: "The title (default: the front matter's or first heading)",
      },
      root: {
        type: "string",
        valueName: "DIR",
        description: "Read images only inside this (default: the repository, or else the working " +
          "directory if it holds FILE, or else FILE's)",
      },
      archive: { type: "boolean", description: "Write PDF/A-3u, with the system's fonts embedded" },
      accessible: { type: "boolean", description: "Write PDF/UA-1, with tags for screen readers" },
      toc: { type: "boolean", description: "Add a table of contents" },
      columns: {
        type: "integer",
        valueName: "N",
        validate: (count) =>
          (Number(count) >= 1 && Number(count) <= MAX_COLUMNS) ||
          `it must be from 1 to ${MAX_COLUMNS}`,
        description: "Lay out the text in N columns",
      },
      encoding: {
        type: "string",
        valueName: "NAME",
        description: "The encoding of a file that is not Unicode, such as windows-1252",
      },
      substitute: {
        type: "string",
        valueName: "TEXT",
        description:
          "What to draw for a character that no font has (default: fail, unless it is an icon)",
      },
    },
    run: async (context) => (await import("./_convert.ts")).runConvert(context),
  });
  addPdfCommands(pdf);
}
