// Prompts, signals, bars and tables under an interactive bash in tmux, on each runtime.
import assert from "node:assert/strict";
import { join } from "node:path";
import { createTempDirectory } from "../_testing/files.ts";
import { CONFIG_FLAG, getDenoArguments, runForOutput } from "../_testing/process.ts";
import { requireProgram, testWith } from "../_testing/requirements.ts";
import { BUN, NODE } from "../_testing/runtimes/hosts.ts";
import { openTerminal } from "../_testing/terminal.ts";

const SOURCE = join(import.meta.dirname, "testdata/wizard.ts");

/** A shell in which `wizard` runs the program. */
async function openShell(runtime) {
  await using stack = new AsyncDisposableStack();
  const dir = stack.use(createTempDirectory());
  let launch = [Deno.execPath(), ...getDenoArguments(SOURCE, ["--allow-env=AFTER"])];
  if (runtime) {
    launch = [runtime.path, dir.join("wizard.mjs")];
    await runForOutput(Deno.execPath(), [
      "bundle",
      "--quiet",
      CONFIG_FLAG,
      "-o",
      launch[1],
      SOURCE,
    ]);
  }
  Deno.writeTextFileSync(dir.join("wizard"), `#!/bin/sh\nexec '${launch.join("' '")}' "$@"\n`, {
    mode: 0o755,
  });
  const env = { PATH: `${dir.path}:${Deno.env.get("PATH")}`, PS1: "$ ", HISTFILE: "/dev/null" };
  // Without its line editor bash leaves the terminal's modes as it finds them.
  const terminal = stack.use(
    await openTerminal(["bash", "--norc", "--noediting"], { rows: 30, env }),
  );
  await terminal.type("ulimit -c 0; modes=$(stty -g)\n");
  let round = 0;
  const shell = {
    ...terminal,
    /** Runs a line on an empty screen, and waits for `pattern`. */
    async start(line, pattern) {
      await terminal.type(`printf '\\033[H\\033[J\\033[3J'; echo ${++round}:; ${line}\n`);
      await terminal.waitFor(new RegExp(`^${round}:`));
      if (pattern) return await terminal.waitFor(pattern);
    },
    /** Checks that the terminal is as it was, and gives the output with the exit code. */
    async end() {
      await terminal.waitFor(/\$$/);
      await terminal.type(`echo "exit $? $([ "$(stty -g)" = $modes ] && echo sane)"\n`);
      await terminal.waitFor(/^exit \d+.*\n\$$/m);
      const screen = await terminal.screen("-S", "-");
      assert.match(screen, /sane\n\$$/);
      assert.equal(await terminal.state("#{cursor_flag}#{wrap_flag}"), "11");
      // A terminal that still marked pastes would make this another command.
      await terminal.paste("echo pas''ted");
      await terminal.press("Enter");
      await terminal.waitFor(/^pasted/m);
      return screen.replace(/^\d+:\n/, "").replace(/\n*\$ echo [^]*(exit \d+) sane\n\$$/, "\n$1");
    },
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
  const owned = stack.move();
  return shell;
}

const SCENES = {
  async "every kind of question is answered, and rejects invalid answers at the prompt"(shell) {
    await shell.start("wizard tour > out; cat out", /Name\?/);
    await shell.press("a", "Enter");
    await shell.waitFor(/◆ Name\?\n│ a\n└ Too short$/);
    await shell.type("日本語e\u0301x");
    await shell.press("Left", "Left", "BSpace");
    await shell.waitFor(/│ a日本e\u0301x\n└$/);
    assert.equal(await shell.state("#{cursor_x},#{cursor_y}"), "7,2");
    await shell.press("Enter");
    await shell.waitFor(/Key\?/);
    await shell.type("abcd\r");
    await shell.waitFor(/│\n└ … is weak$/);
    await shell.paste("hunter 2\n");
    await shell.waitFor(/│ •{8}\n└$/);
    await shell.press("Enter");
    await shell.waitFor(/● Zürich\n│ ○ 東京都\n│ ○ Bad�\[2J�\]0;title�ly\n[^]*1 of 5003/);
    await shell.type("town 499");
    await shell.press("Down", "Enter");
    await shell.waitFor(/Parts\?/);
    await shell.press("Enter");
    await shell.waitFor(/Choose at least one/);
    await shell.press("Up", "Space", "w", "e", "Space", "Enter");
    await shell.waitFor(/Go\?/);
    await shell.press("y");
    assert.equal(
      await shell.end(),
      "◇ Name? a日本e\u0301x\n◇ Key? ••••••••\n◇ City? Town 4990\n◇ Parts? web, db\n◇ Go? Yes\n" +
        '["a日本e\u0301x","hunter 2","Town 4990",[2,"db"],true]\nexit 0',
    );
  },

  async "an argument is asked for, questions run in order, and a word answers only one"(shell) {
    await shell.start("printf unfinished; wizard", /Scene\?/);
    await shell.type("both\r");
    await shell.waitFor(/First\?/);
    await shell.type("no\rahead\r");
    await shell.waitFor(/Second\?/);
    await shell.type("x\r");
    assert.equal(
      await shell.end(),
      'unfinished\n◇ Scene? both\n◇ First? No\n◇ Second? x\n[false,"x"]\nexit 0',
    );
  },

  async "no key answers a question that is not yet shown"(shell) {
    await shell.start("sleep 0.3; wizard both");
    await shell.press("Enter");
    await shell.waitFor(/◆ First\?/);
    await shell.press("n");
    await shell.waitFor(/◇ First\? No/);
    await shell.press("Enter");
    await shell.waitFor(/◆ Second\?/);
    await shell.type("x\r");
    assert.match(await shell.end(), /\[false,"x"\]\nexit 0$/);
  },

  async "a question follows the window's size"(shell) {
    await shell.start("read; seq 40; wizard text; wizard list");
    await shell.press("Enter");
    await shell.waitFor(/What is/);
    await shell.type("語".repeat(30));
    await shell.waitFor(/語{30}/);
    await shell.resize(31, 30);
    await shell.waitFor(
      /\n40\n◆ What is the name of the\n│ thing that you want to ship\n│ today\?\n│ 語{14}\n│ 語{14}\n│ 語語\n└$/,
    );
    await shell.resize(80, 30);
    await shell.waitFor(/\n40\n◆ What is .* today\?\n│ 語{30}\n└$/);
    await shell.resize(80, 7);
    await shell.press("Enter");
    await shell.waitFor(/City/);
    await shell.press("Up");
    await shell.waitFor(/^◆ City\?\n.*\n(│ ○ Town \d+\n){3}│ ● Town 4999\n└ 5003 of 5003/);
    await shell.press("Enter");
    await shell.waitFor(/"Town 4999"/);
    await shell.resize(80, 30);
    assert.match(
      await shell.end(),
      /\n40\n◇ What.*\n語+\n"語{30}"\n◇ City\? Town 4999\n"Town 4999"\nexit 0$/,
    );
  },

  async "Ctrl-C at a question tidies up, and stops a loop and a script"(shell) {
    for (const run of ["eval", "bash -c"]) {
      await shell.start(
        `${run} 'for i in 1 2; do AFTER=1 wizard tidy; done; echo went on'`,
        /Go\?/,
      );
      await shell.press("C-c");
      assert.equal(await shell.end(), "■ Go?\ntidied\nafter 130\nexit 130");
    }
    await shell.start("wizard slow", /Name\?/);
    await shell.press("Enter");
    await shell.waitFor(/Checking…/);
    await shell.press("C-c");
    assert.equal(await shell.end(), "■ Name?\nexit 130");
  },

  async "the terminal comes back however a question ends"(shell, runtime) {
    const endings = [
      ["tidy", "Escape", /^■ Go\?\ntidied\nexit 130$/],
      ["tidy", "C-d", /^■ Go\?\ntidied\nwizard: Cannot ask "Go\?": the input ended.*\nexit 2$/],
      ["tidy", "C-\\", /^[^◆]*Quit.*\nexit 131$/],
      ["throws", undefined, /^wizard: Broken\n■ Go\?\nexit 1$/],
      // Bun reports an uncaught error and goes on, so there the question comes back.
      ["crashes", runtime === "Bun" && "y", /^[^◆]*Broken[^◆]*\nexit 1$/],
      ["exits", undefined, /^\s*exit 7$/],
    ];
    for (const [scene, key, expected] of endings) {
      await shell.start(`wizard ${scene}`, key && (key === "y" ? /error: Broken[^]*◆ Go/ : /Go\?/));
      if (key) await shell.press(key);
      assert.match(await shell.end(), expected);
    }
  },

  async "a question survives Ctrl-Z, and leaves standard input to its next reader"(shell) {
    await shell.start("wizard reads", /Name\?/);
    await shell.type("Ad");
    await shell.waitFor(/Ad/);
    await shell.press("C-z");
    await shell.waitFor(/Stopped.*\n\$$/);
    await shell.type("fg\n");
    await shell.waitFor(/fg\n.*\n◆ Name\?\n│ Ad\n└$/);
    await shell.type("a\r");
    await shell.waitFor(/reading/);
    // All of it comes while the program is busy with the first line.
    await shell.press("a", "Enter", "b", "Enter", "c", "Enter", "C-d");
    assert.match(
      await shell.end(),
      /^[^◆]*◇ Name\? Ada\nreading\na\nb\nc\n\["Ada","a\\nb\\nc\\n"\]\nexit 0$/,
    );
  },

  async "nothing waits unless input and error are both the terminal"(shell) {
    await shell.start("echo Ada | wizard text; wizard text 2>&1 | cat");
    assert.match(await shell.end(), /^(wizard: Cannot ask "What[^]*){2}/);
  },

  async "Ctrl-C in synchronous work is no success, unless the handler says so"(shell) {
    const endings = { "busy": "after 130\nexit 130", "busy 0": "after 0\nwent on\nexit 0" };
    for (const [words, ending] of Object.entries(endings)) {
      await shell.start(`AFTER=1 bash -c 'wizard ${words}; echo went on'`, /ready/);
      await shell.press("C-c");
      assert.equal(await shell.end(), `ready\n^C${ending}`);
    }
    await shell.start("wizard spins", /Go\?/);
    await shell.press("y");
    await shell.waitFor(/ready/);
    await shell.press("C-c");
    assert.match(await shell.end(), /exit 130$/);
  },

  async "output of every kind goes above bars and questions"(shell) {
    const above = "log\nerror\nin parts\nmeanwhile\n";
    await shell.start("wizard noisy", new RegExp(`:\n${above}◆ Go\\?\n.*\n.*$`));
    await shell.press("Enter");
    await shell.waitFor(new RegExp(`:\n${above}◇ Go\\? Yes\nUno .* 25% .*\n. Two�\\[2J.*$`));
    await shell.press("C-c");
    await shell.end();
    await shell.start("wizard crowd", /Bar 27 .*\n… and 12 more$/);
    await shell.press("C-d");
    assert.match(await shell.end(), /^\s*exit 0$/);
  },

  async "a table fits the terminal, and is plain in a pipe"(shell) {
    await shell.start(
      "stty cols 36; wizard table; stty cols 80; wizard table | cat",
      /1200[^]*1200/,
    );
    assert.equal(
      (await shell.screen("-e")).match(/.\[3\dm[a-z]+/g).join(),
      "\x1b[32min,\x1b[32mend",
    );
    assert.deepEqual((await shell.end()).split("\n"), [
      "Item       Note                  Sum",
      "─────────  ───────────────────  ────",
      "緑茶       in stock until the    4.5",
      "           end of May",
      "Bad�[2Jly  two                  1200",
      "           lines",
      "Item       Note                            Sum",
      "緑茶       in stock until the end of May   4.5",
      "Bad�[2Jly  two lines                      1200",
      "exit 0",
    ]);
  },
};

for (const [name, runtime] of Object.entries({ Deno: undefined, Node: NODE, Bun: BUN })) {
  testWith([requireProgram("tmux"), runtime?.missing], `at a terminal on ${name}`, async (test) => {
    let shell = await openShell(runtime);
    for (const [scene, run] of Object.entries(SCENES)) {
      if (await test.step(scene, () => run(shell, name))) continue;
      await shell[Symbol.asyncDispose]();
      shell = await openShell(runtime);
    }
    await shell[Symbol.asyncDispose]();
  });
}

testWith([requireProgram("tmux")], "Ctrl-C at Deno's own confirm() is no success", async () => {
  await using shell = await openShell();
  await shell.start("AFTER=1 wizard native", /Sure\?/);
  await shell.press("C-c", "Enter");
  assert.match(await shell.end(), /after 130\nexit 130$/);
});
