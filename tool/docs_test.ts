import assert from "node:assert/strict";
import { plinth } from "./app.ts";

const manual = Deno.readTextFileSync(new URL("../docs/tool.md", import.meta.url));

async function* listFlags(path = []) {
  const { stdout } = await plinth.run([...path, "--help"]);
  for (const [, flag] of stdout.matchAll(/^ +(?:-\w, )?(--[a-z-]+)/gm)) yield [path[0], flag];
  const commands = /^Commands:\n((?: .*\n)+)/m.exec(stdout)?.[1] ?? "";
  for (const [, name] of commands.matchAll(/^ {2}([a-z-]+)/gm)) {
    if (name !== "help") yield* listFlags([...path, name]);
  }
}

Deno.test("docs/tool.md lists every flag under its command", async () => {
  const flags = await Array.fromAsync(listFlags());
  assert.ok(flags.length > 200);
  for (const [command, flag] of flags) {
    if (flag === "--help" || flag === "--version") continue;
    const section = manual.split(`## \`plinth ${command}\``)[1].split("\n## ")[0];
    assert.match(section, new RegExp(`\`${flag}[ \`]`), `${command} ${flag}`);
  }
});
