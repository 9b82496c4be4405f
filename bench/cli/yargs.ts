import yargs from "yargs";
import { NAMES } from "./commands.ts";

const app = yargs(Deno.args).scriptName("app").version("1.0.0").usage("Does twenty things")
  .strict();
for (const name of NAMES) {
  app.command(
    `${name} <target>`,
    `Runs ${name}`,
    {
      region: {
        type: "string",
        alias: "r",
        choices: ["eu", "us"],
        default: "eu",
        describe: "Where",
      },
      count: { type: "number", describe: "How many" },
      force: { type: "boolean", alias: "f", describe: "Do not ask" },
    },
    ({ target, region, count, force }) =>
      console.log(`${name} ${target} ${region} ${count} ${force}`),
  );
}
app.parse();
