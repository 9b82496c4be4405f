import assert from "node:assert/strict";
import { join } from "node:path";
import stringWidth from "string-width";
import { createTempDirectory } from "../../_testing/files.ts";
import { getDenoArguments, runCommand, runForOutput } from "../../_testing/process.ts";
import { requireProgram, testWith, unix } from "../../_testing/requirements.ts";
import { openTerminal } from "../../_testing/terminal.ts";

const ship = (...flags) =>
  getDenoArguments(join(import.meta.dirname, "../testdata/ship.ts"), flags);
const inShell = (script, ...flags) => ["-c", script, "sh", Deno.execPath(), ...ship(...flags)];
const atTerminal = (words, options) =>
  openTerminal(
    ["bash", ...inShell(`trap : INT; "$@" ${words}; echo "exit $?"; sleep 60`)],
    options,
  );
const tmux = requireProgram("tmux");

Deno.test("only declared variables are read, and help needs no permission", async () => {
  const env = { APP_PORT: "81" };
  assert.equal(
    await runForOutput(Deno.execPath(), ship("--allow-env=APP_PORT"), { env }),
    "port 81\n",
  );
  assert.equal(
    await runForOutput(Deno.execPath(), [...ship(), "--port", "82"], { env }),
    "port 82\n",
  );
  assert.match(await runForOutput(Deno.execPath(), [...ship(), "--help"]), /env: APP_PORT/);
  assert.match(
    (await runCommand(Deno.execPath(), ship(), { env })).stderr,
    /^ship: .*APP_PORT.*--allow-env/,
  );
});

testWith([unix], "a closed pipe stops the command quietly, after its hooks", async () => {
  using dir = createTempDirectory();
  const script = 'set -o pipefail; "$@" count | head -n 2';
  const { code, stdout, stderr } = await runCommand("bash", inShell(script, "--allow-write"), {
    cwd: dir.path,
  });
  assert.deepEqual([code, stdout, stderr], [0, "1\n2\n", ""]);
  assert.equal(Deno.readTextFileSync(dir.join("after")), "0");
});

testWith([unix], "every byte reaches a slow pipe", async () => {
  const lines = Array.from({ length: 60_000 }, (_, i) => `${i + 1}\n`).join("");
  assert.equal(await runForOutput("bash", inShell('"$@" count 60000 | (sleep 1; cat)')), lines);
  const stdin = Uint8Array.from({ length: 300_000 }, (_, i) => i % 251);
  assert.deepEqual(
    (await runCommand("bash", inShell('"$@" cat | (sleep 1; cat)'), { stdin })).bytes,
    stdin,
  );
});

testWith([unix], "an external subcommand shares the streams and gives the exit code", async () => {
  using dir = createTempDirectory({
    "ship-foo": '#!/bin/sh\nread -r line\necho "$line $1"\nexit 5\n',
  });
  Deno.chmodSync(dir.join("ship-foo"), 0o755);
  const options = { env: { PATH: dir.path }, stdin: "in\n" };
  const { code, stdout } = await runCommand(Deno.execPath(), [...ship("-A"), "foo", "-x"], options);
  assert.deepEqual([code, stdout], [5, "in -x\n"]);
});

testWith(
  [tmux],
  "help fits a narrow terminal, in colour only there and without NO_COLOR",
  async () => {
    await using terminal = await atTerminal("--help", { columns: 40 });
    const screen = await terminal.waitFor(/exit 0/);
    assert.equal(await terminal.screen("-J").then((text) => text.replace(/ +$/gm, "")), screen);
    assert.ok(screen.split("\n").every((line) => stringWidth(line) <= 40));
    assert.match(screen, /--port <integer>\n {15}待ち受けるポートの番号を\n {15}指定します/);
    assert.ok((await terminal.screen("-e")).includes("\x1b[36m"));

    await using plain = await atTerminal("--help", { env: { NO_COLOR: "1" } });
    const wide = await plain.waitFor(/exit 0/);
    assert.equal(await plain.screen("-e"), wide);

    await using piped = await atTerminal("--help | cat", { columns: 120 });
    await piped.waitFor(/exit 0/);
    assert.equal(await piped.screen("-e"), wide);
  },
);

testWith([tmux], "Ctrl-C aborts the signal, runs the after hooks and exits with 130", async () => {
  const endings = {
    "wait polite": /aborted\nafter 130\nexit 130/,
    "wait reading": /aborted\nafter 130\nexit 130/,
    "wait deaf": /after 130\nexit 130/,
    "spin": /exit 130/,
  };
  for (const [words, ending] of Object.entries(endings)) {
    await using terminal = await atTerminal(words);
    await terminal.waitFor(/ready/);
    await terminal.press("C-c");
    await terminal.waitFor(ending);
  }
});

testWith([tmux], "a second Ctrl-C ends a handler that does not stop", async () => {
  await using terminal = await atTerminal("wait stubborn");
  await terminal.waitFor(/ready/);
  await terminal.press("C-c");
  await terminal.waitFor(/aborted/);
  await terminal.press("C-c");
  assert.doesNotMatch(await terminal.waitFor(/exit 130/), /after/);
});

testWith([tmux], "bars stay below printed lines, and leave nothing behind", async () => {
  await using terminal = await atTerminal("work");
  await terminal.waitFor(/^a line\nCopying {2}█+░+ {2}25% .* left\n. Looking {2}7 .*$/);
  await terminal.press("C-d");
  assert.equal(await terminal.waitFor(/exit 0/), "a line\nexit 0");
  assert.equal((await runCommand(Deno.execPath(), [...ship(), "work"])).stderr, "");
});
