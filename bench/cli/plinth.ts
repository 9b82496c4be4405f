import { command } from "@plinth/std/cli";
import { NAMES } from "./commands.ts";

const app = command({ name: "app", version: "1.0.0", description: "Does twenty things" });
for (const name of NAMES) {
  app.command({
    name,
    description: `Runs ${name}`,
    options: {
      region: {
        type: "string",
        short: "r",
        choices: ["eu", "us"],
        default: "eu",
        description: "Where",
      },
      count: { type: "integer", description: "How many" },
      force: { type: "boolean", short: "f", description: "Do not ask" },
    },
    arguments: { target: { type: "string", required: true } },
    run: ({ options, args, print }) =>
      print(`${name} ${args.target} ${options.region} ${options.count} ${options.force}`),
  });
}
await app.main();
