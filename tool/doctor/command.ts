import type { Command } from "@plinth/std/cli";

export function addDoctor(app: Command): void {
  app.command({
    name: "doctor",
    description: "Report which optional requirements this machine meets",
    details: "Every requirement is optional, so the exit code is 0 even when some are missing.",
    options: { json: { type: "boolean", description: "Print the findings as JSON" } },
    async run(context): Promise<void> {
      const { checkRequirements } = await import("./_requirements.ts");
      const { printFindings } = await import("../shared/_findings.ts");
      printFindings(await checkRequirements(), context);
    },
  });
}
