import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { createTempDirectory } from "../../_testing/files.ts";
import { getDenoArguments } from "../../_testing/process.ts";
import { assertProperty, fc } from "../../_testing/property.ts";
import { requireProgram, testWith } from "../../_testing/requirements.ts";
import { openTerminal } from "../../_testing/terminal.ts";
import { escapeWord, splitLine } from "./_bash_tokenizer.ts";
import { command } from "../mod.ts";

const SHELLS = {
  bash: [["bash", "--norc"], 'eval "$(ship completions bash)"'],
  zsh: [["zsh", "-f"], 'autoload -U compinit; compinit -u -D; eval "$(ship completions zsh)"'],
  fish: [["fish", "--private"], "ship completions fish | source"],
};
const HOSTILE = 'x$(touch evaluated)`touch evaluated`"!\\*;';
const CASES = [
  ["pick ni", ["night build"]],
  ["pick night\\ b", ["night build"]],
  ["pick 'night b", ["night build"]],
  ["pick db:s", ["db:seed"]],
  ["pick first it", ["first", "it's"]],
  ['pick "it', ["it's"]],
  ["pick x", [HOSTILE]],
  ["pick --region=e", ["eu"]],
  ["pick --region u", ["us"]],
  ["pick --file som", ["some file.txt"]],
  ["pick --file=som", ["some file.txt"]],
  ["db:", "seeded"],
  ["pick sr\tx", ["src/x"]],
  ["pick ke\tx", ["key=x"]],
  ["pick ho\tx", ["host:x"]],
  ["pick li\tx", ["lib/x"]],
  ["pick lo\tx", ["log", "x"]],
  ["db:seed < som", "seeded"],
  ["db:seed <som", "seeded"],
  ["db:seed 2> err", "seeded"],
  ["2>errors.log pick --region e", ["eu"]],
  ["pick --region < errors.log u", ["us"]],
];

for (const [shell, [argv, setUp]] of Object.entries(SHELLS)) {
  testWith(
    [requireProgram("tmux"), requireProgram(shell)],
    `${shell} inserts each completion as one word, unevaluated`,
    async () => {
      const launch = [
        Deno.execPath(),
        ...getDenoArguments(join(import.meta.dirname, "../testdata/ship.ts")),
      ];
      using dir = createTempDirectory({
        "bin/ship": `#!/bin/sh\nexec '${launch.join("' '")}' "$@"\n`,
        "some file.txt": "",
        "errors.log": "",
        // Or fish would start to index the manual pages.
        "data/fish/generated_completions/none": "",
      });
      Deno.chmodSync(dir.join("bin/ship"), 0o755);
      const env = {
        PATH: `${dir.join("bin")}:${Deno.env.get("PATH")}`,
        HISTFILE: "/dev/null",
        XDG_CONFIG_HOME: dir.join("config"),
        XDG_DATA_HOME: dir.join("data"),
      };
      await using terminal = await openTerminal(argv, { columns: 160, cwd: dir.path, env });
      await terminal.type(`${setUp}; echo set''up\n`);
      await terminal.waitFor(/^setup/m);
      for (const [position, [typed, expected]] of CASES.entries()) {
        await terminal.type(
          `ship ${typed}${typed.includes("\t") ? "" : "\t"}; echo end''${position}\n`,
        );
        const screen = await terminal.waitFor(new RegExp(`^end${position}\n.*\\S`, "m"));
        const got = typeof expected === "string" ? expected : JSON.stringify(expected);
        assert.ok(screen.includes(`GOT ${got}\nend${position}`), screen);
      }
      assert.equal(existsSync(dir.join("evaluated")), false);
      assert.equal(existsSync(dir.join("err")), false);
    },
  );
}

Deno.test("candidates follow the words typed so far", async () => {
  const app = command({
    name: "app",
    options: { color: { type: "boolean", default: true, global: true } },
  });
  app.command({ name: "secret", hidden: true });
  app.command({ name: "db", description: "Data\nbase" }).command({
    name: "list",
    options: { inner: { type: "boolean", hidden: true } },
    arguments: {
      table: { type: "string", complete: (prefix) => Promise.resolve([`${prefix}1`, "z\nz"]) },
    },
  });
  const offered = async (...words) =>
    (await app.run(["completions", "--for", "fish", ...words])).stdout.trim().split("\n").slice(1);
  const values = async (...words) => (await offered(...words)).map((line) => line.split("\t")[0]);
  assert.deepEqual(await offered("d"), ["db\tData base"]);
  assert.deepEqual(await values(""), ["db", "completions", "help"]);
  assert.deepEqual(await values("help", "db", ""), ["list"]);
  assert.deepEqual(await values("completions", "z"), ["zsh"]);
  assert.deepEqual(await values("db", "list", "-"), ["--no-color", "--help"]);
  assert.deepEqual(await values("db", "list", "z"), ["z1"]);
  assert.deepEqual(await values("db", "list", "z", ""), []);
});

Deno.test("an escaped word reads back in every kind of quote", async () => {
  await assertProperty(
    fc.string({ minLength: 1 }),
    fc.constantFrom("", "'", '"'),
    (text, quote) => {
      assert.deepEqual(splitLine(`a ${quote}${escapeWord(text, quote)}`).words, ["a", text]);
    },
  );
});
