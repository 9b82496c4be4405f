import { Command, Option } from "commander";
import { NAMES } from "./commands.ts";

const app = new Command("app").version("1.0.0").description("Does twenty things");
for (const name of NAMES) {
  app.command(name).description(`Runs ${name}`)
    .addOption(new Option("-r, --region <value>", "Where").choices(["eu", "us"]).default("eu"))
    .option("--count <integer>", "How many", Number)
    .option("-f, --force", "Do not ask")
    .argument("<target>")
    .action((target, { region, count, force }) =>
      console.log(`${name} ${target} ${region} ${count} ${force}`)
    );
}
app.parse(Deno.args, { from: "user" });
