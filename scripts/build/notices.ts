import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGE_DIRECTORY = /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;
const LICENSE_FILE = /^(?:licen[cs]e|copying|notice)/i;

function formatNotice(directory: string): string {
  const { name, version, license, author } = JSON.parse(
    readFileSync(join(directory, "package.json"), "utf8"),
  );
  const texts = readdirSync(directory).filter((file) => LICENSE_FILE.test(file))
    .map((file) => readFileSync(join(directory, file), "utf8").trim());
  if (texts.length === 0 && !license) throw new Error(`Cannot build: ${name} has no licence`);
  const credit = author ? `, by ${author.name ?? author}` : "";
  return [`${name} ${version}${credit}: ${license ?? "see below"}`, ...texts].join("\n\n");
}

/** Writes the licence of each package that one of `bundledFiles` belongs to. */
export function writeNotices(bundledFiles: string[], outputDirectory: string): void {
  const directories = new Set(bundledFiles.flatMap((file) => PACKAGE_DIRECTORY.exec(file) ?? []));
  const notices = [...directories].sort().map(formatNotice);
  const text = ["This package contains the following packages.", ...notices]
    .join(`\n\n${"-".repeat(80)}\n\n`);
  writeFileSync(join(outputDirectory, "THIRD_PARTY_NOTICES.txt"), `${text}\n`);
}
