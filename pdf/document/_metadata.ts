// Validates a document's options before any of it is written.
import {
  type OptionNames,
  throwInvalidArgument,
  validateOptions,
  validateType,
} from "../../_internal/validation.ts";
import { validateDate } from "../_arguments.ts";
import { validatePassword } from "../syntax/encryption/_encryption.ts";
import type { AttachmentOptions, FileOptions, InvoiceOptions } from "./options.ts";

const ACTION = "create PDF";
const ATTACHMENT_OPTIONS: OptionNames<AttachmentOptions> = {
  name: true,
  bytes: true,
  type: true,
  description: true,
  relationship: true,
};
const INVOICE_OPTIONS: OptionNames<InvoiceOptions> = { xml: true, level: true };

/** The syntax of a language tag in PDF. */
const LANGUAGE_TAG = /^[a-z]{1,8}(-[a-z\d]{1,8})*$/i;

export function embedsFonts({ archive, accessible, invoice }: FileOptions): boolean {
  return Boolean(archive || accessible || invoice);
}

function validateStandards(options: FileOptions): void {
  const { invoice, archive = !!invoice, accessible = false, title = "", language } = options;
  validateType(ACTION, "archive", archive, "boolean");
  validateType(ACTION, "accessible", accessible, "boolean");
  if (invoice && !archive) {
    throw new TypeError(
      "Cannot create PDF: `invoice` requires `archive`, since Factur-X is PDF/A-3",
    );
  }
  if (archive && options.password !== undefined) {
    throw new TypeError(
      "Cannot create PDF: `password` cannot be combined with `archive`, since PDF/A " +
        "forbids encryption",
    );
  }
  if (accessible && !/[^\s\p{Cc}]/u.test(title)) {
    throw new TypeError("Cannot create PDF: `accessible` requires a `title`");
  }
  if (accessible && !language) {
    throw new TypeError('Cannot create PDF: `accessible` requires a `language`, such as "en"');
  }
  if ((archive || accessible) && language !== undefined) validateLanguage(language);
}

export function validateLanguage(language: string): string {
  if (LANGUAGE_TAG.test(language)) return language;
  throwInvalidArgument(
    ACTION,
    "language",
    'a BCP 47 tag, such as "en" or "pt-BR"',
    language,
    TypeError,
  );
}

export function validateMetadata(options: FileOptions): void {
  for (const key of ["title", "author", "subject", "keywords", "creator", "language"] as const) {
    validateType(ACTION, key, options[key] ?? "", "string");
  }
  if (options.password !== undefined) validatePassword(options.password);
  if (options.date !== undefined) validateDate(ACTION, "date", options.date);
  const { attachments = [], invoice } = options;
  if (!Array.isArray(attachments)) {
    throwInvalidArgument(ACTION, "attachments", "an array", attachments);
  }
  for (const attachment of attachments) {
    validateOptions("attach file", attachment, ATTACHMENT_OPTIONS);
  }
  if (invoice) validateOptions("attach invoice", invoice, INVOICE_OPTIONS);
  validateStandards(options);
}
