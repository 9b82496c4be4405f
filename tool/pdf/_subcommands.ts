// The subcommands of `plinth pdf` that work on existing files.
import type { Command } from "@plinth/std/cli";

const POSITIONS = [
  "center",
  "top-left",
  "top",
  "top-right",
  "bottom-left",
  "bottom",
  "bottom-right",
] as const;

const file = { type: "string", required: true, description: "A PDF, or - for input" } as const;
const files = { ...file, multiple: true } as const;
const pages = {
  type: "string",
  valueName: "RANGES",
  description: "Which pages, such as 1-3,7 or 5- or last (default: all)",
} as const;
const opening = {
  passphrase: {
    type: "string",
    env: "PLINTH_PASSPHRASE",
    description: "The password; other users can see a flag, so prefer the variable",
  },
  maxBytes: { type: "integer", description: "The size of the largest file" },
  maxInflatedBytes: { type: "integer", description: "The maximum bytes in one stream or page" },
  maxObjects: {
    type: "integer",
    description: "The maximum number of objects, and characters on a page",
  },
  maxDepth: { type: "integer", description: "The maximum nesting depth of values and forms" },
} as const;
const out = {
  type: "string",
  short: "o",
  valueName: "OUT",
  description: "The new PDF, or - for standard output",
} as const;
const invalidateSignatures = {
  type: "boolean",
  description: "Make a change that a signature forbids, which invalidates it",
} as const;
const saving = {
  encrypt: { type: "boolean", description: "Encrypt with the password, by AES-256" },
  decrypt: {
    type: "boolean",
    conflicts: ["encrypt"],
    description: "Remove the encryption (default: encrypted as the input is)",
  },
  invalidateSignatures,
  dropConformance: {
    type: "boolean",
    description: "Make a change that violates PDF/A, PDF/UA or PDF/X, and remove that claim",
  },
} as const;
const changing = {
  font: {
    type: "string",
    multiple: true,
    valueName: "FILE",
    description: "A font for the text (default: a base font, or one of the system's)",
  },
  out,
  inPlace: { type: "boolean", short: "i", conflicts: ["out"], description: "Rewrite the file" },
  ...saving,
  ...opening,
} as const;

const importReaders = (): Promise<typeof import("./_read.ts")> => import("./_read.ts");
const importEditors = (): Promise<typeof import("./_edit.ts")> => import("./_edit.ts");

export function addPdfCommands(pdf: Command): void {
  pdf.command({
    name: "text",
    description: "Print the text of PDFs, with a form feed after each page",
    arguments: { files },
    options: {
      pages,
      json: { type: "boolean", description: "Print a line of JSON for each page, with its words" },
      layout: { type: "boolean", description: "Keep lines and columns with spaces" },
      out: { ...out, description: "A file for the text (default: standard output)" },
      ...opening,
    },
    run: async (context) => (await importReaders()).runText(context),
  });
  pdf.command({
    name: "tables",
    description: "Print the tables of a PDF as CSV, with a blank line between them",
    arguments: { file },
    options: {
      pages,
      json: { type: "boolean", description: "Print a line of JSON for each table" },
      out: { ...out, description: "A file for the tables (default: standard output)" },
      ...opening,
    },
    run: async (context) => (await import("./_extract.ts")).runTables(context),
  });
  pdf.command({
    name: "images",
    description: "Write each image of a PDF to a file",
    arguments: { file },
    options: {
      pages,
      out: { ...out, description: "A directory (default: FILE-images, beside FILE)" },
      ...opening,
    },
    run: async (context) => (await import("./_extract.ts")).runImages(context),
  });
  pdf.command({
    name: "info",
    description: "Print the title, pages, bookmarks, fields and attachments of PDFs",
    arguments: { files },
    options: {
      json: { type: "boolean", description: "Print a line of JSON for each file" },
      ...opening,
    },
    run: async (context) => (await importReaders()).runInfo(context),
  });
  pdf.command({
    name: "merge",
    description: "Join PDFs, with their links, bookmarks, fields, attachments and tags",
    arguments: { files: { ...files, description: "A PDF, or some of its pages: a.pdf:1-3,7" } },
    options: { out: { ...out, required: true }, pages, ...saving, ...opening },
    run: async (context) => (await importEditors()).runMerge(context),
  });
  pdf.command({
    name: "split",
    description: "Write each page to a file of its own, or some pages to one",
    arguments: { file },
    options: {
      pages,
      every: { type: "integer", valueName: "N", description: "The pages to a file (default: 1)" },
      out: {
        ...out,
        description: "A directory (default: beside FILE), or one PDF for all of --pages",
      },
      ...saving,
      ...opening,
    },
    run: async (context) => (await importEditors()).runSplit(context),
  });
  pdf.command({
    name: "stamp",
    description: "Put text or an image on pages, or turn them",
    arguments: { file },
    options: {
      text: { type: "string", description: "What to write; {page} and {pages} become numbers" },
      image: {
        type: "string",
        valueName: "FILE",
        conflicts: ["text"],
        description: "A PNG, JPEG, GIF or SVG",
      },
      rotate: {
        type: "integer",
        valueName: "DEGREES",
        description: "First turn the pages clockwise, by a multiple of 90",
      },
      pages,
      position: { type: "string", choices: POSITIONS, default: "center", description: "Where" },
      size: {
        type: "number",
        valueName: "POINTS",
        description: "The size of the text, or the width of the image (default: by the position)",
      },
      angle: { type: "number", valueName: "DEGREES", description: "Tilt the stamp clockwise" },
      color: { type: "string", default: "black", description: "The text's, such as red or #c00" },
      opacity: {
        type: "number",
        description: "From 0 to 1 (default: 0.25 in the center, and 1 elsewhere)",
      },
      under: { type: "boolean", description: "Draw beneath what the page has" },
      ...changing,
    },
    run: async (context) => (await import("./_stamp.ts")).runStamp(context),
  });
  pdf.command({
    name: "fill",
    description: "Fill the fields of a form, which info lists",
    arguments: {
      file,
      values: {
        type: "string",
        multiple: true,
        description: "NAME=VALUE; true or false for a check box; a name again for each of a list",
      },
    },
    options: {
      data: {
        type: "string",
        valueName: "FILE",
        description: "A JSON object of values by name, or - for input",
      },
      flatten: { type: "boolean", description: "Make the values part of the pages" },
      ...changing,
    },
    run: async (context) => (await importEditors()).runFill(context),
  });
  pdf.command({
    name: "sign",
    description: "Sign a PDF inside, so that readers show the signature",
    arguments: { file },
    options: {
      keystore: {
        type: "string",
        short: "k",
        required: true,
        multiple: true,
        valueName: "FILE",
        description:
          "PKCS#12, JKS, or PEM with a key and certificates; repeat it for several files",
      },
      alias: { type: "string", description: "Which key of the keystore (default: the only one)" },
      reason: { type: "string", description: "Why it is signed" },
      location: { type: "string", description: "Where it is signed" },
      box: {
        type: "string",
        valueName: "PAGE,X,Y,WIDTH,HEIGHT",
        description: "Show the signature, in points from the top left; PAGE may be last",
      },
      field: {
        type: "string",
        valueName: "NAME",
        conflicts: ["box"],
        description: "Sign this signature field, which info lists (default: a new field)",
      },
      certify: {
        type: "string",
        choices: ["no-changes", "form-filling", "annotations"],
        description: "Certify the file, and set what may change afterwards",
      },
      timestampUrl: {
        type: "string",
        valueName: "URL",
        env: "PLINTH_TIMESTAMP_URL",
        description: "Add a time stamp from this RFC 3161 authority",
      },
      invalidateSignatures,
      allowInvalidCertificate: {
        type: "boolean",
        description: "Sign even if the certificate is expired, weak or not for documents",
      },
      font: { ...changing.font, description: "A font for the box or field" },
      out: { ...out, description: `${out.description} (default: FILE, ending in .signed.pdf)` },
      inPlace: changing.inPlace,
      ...opening,
      passphrase: {
        ...opening.passphrase,
        description: "The keystore's; other users can see a flag, so prefer the variable",
      },
      keyPassphrase: {
        type: "string",
        env: "PLINTH_KEY_PASSPHRASE",
        description: "The key's own passphrase, where it differs",
      },
      pdfPassword: {
        type: "string",
        env: "PLINTH_PDF_PASSWORD",
        description: "The PDF's password, where it differs",
      },
    },
    run: async (context) => (await import("./_signatures.ts")).runSign(context),
  });
  pdf.command({
    name: "verify",
    description: "Check the signatures inside a PDF",
    details: "The exit code is 0 if the file has a signature, and every one is intact, trusted " +
      "and followed only by changes that it permits. Revocation is not checked.",
    arguments: { file },
    options: {
      trust: {
        type: "string",
        multiple: true,
        valueName: "FILE",
        description:
          "Certificates of signers, time stamp authorities or their issuers, in PEM or DER",
      },
      integrityOnly: {
        type: "boolean",
        conflicts: ["trust"],
        description: "Do not check who signed; anyone can make an intact signature in any name",
      },
      at: {
        type: "string",
        valueName: "DATE",
        description: "The time of verification, such as 2027-03-31 (default: now)",
      },
      json: { type: "boolean", description: "Print a line of JSON for each signature" },
      ...opening,
    },
    run: async (context) => (await import("./_signatures.ts")).runVerify(context),
  });
}
