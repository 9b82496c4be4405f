// Prints the findings of `plinth doctor` and `plinth android doctor`.
import type { BaseContext } from "@plinth/std/cli";

export function printFindings(
  findings: readonly { name: string; found: boolean; detail: string; remedy?: string }[],
  { options, print, isTerminal, style, table }: BaseContext & { options: { json?: boolean } },
): void {
  if (options.json) return print(JSON.stringify(findings, null, 2));
  if (isTerminal) {
    const rows = findings.map(({ name, found, detail, remedy }) => [
      found ? style("green", "found") : style("yellow", "missing"),
      name,
      remedy ? `${detail}\n${remedy}` : detail,
    ]);
    return table(rows, { header: ["Status", "Requirement", "Detail"] });
  }
  const width = Math.max(...findings.map(({ name }) => name.length));
  for (const { name, found, detail, remedy } of findings) {
    const status = found ? "found  " : "missing";
    print(`${status}  ${name.padEnd(width)}  ${detail}`);
    if (remedy) print(`${" ".repeat(status.length + width + 4)}${remedy}`);
  }
}
