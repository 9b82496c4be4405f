import assert from "node:assert/strict";
import { createTempDirectory } from "./files.ts";
import { runCommand, runForOutput } from "./process.ts";

/** A real terminal, in a tmux server of its own, that runs `argv`. It needs `program("tmux")`. */
export async function openTerminal(
  argv: string[],
  { columns = 80, rows = 50, cwd = undefined, env = {} } = {},
) {
  const dir = createTempDirectory();
  const server = ["-u", "-f", "/dev/null", "-S", dir.join("socket")];
  const tmux = (...args: string[]) => runForOutput("tmux", [...server, ...args]);
  const settings = Object.entries({ LANG: "C.UTF-8", LC_ALL: "C.UTF-8", ...env }).map((e) =>
    e.join("=")
  );
  const size = ["-x", String(columns), "-y", String(rows)];
  await tmux(
    "new-session",
    "-d",
    ...size,
    "-c",
    cwd ?? dir.path,
    "env",
    "-u",
    "NO_COLOR",
    ...settings,
    ...argv,
  );
  const screen = async (...flags: string[]) =>
    (await tmux("capture-pane", "-p", ...flags)).trimEnd();
  return {
    /** What a person sees. With `-e`, colours are kept. */
    screen,
    type: (text: string) => tmux("send-keys", "-l", "--", text),
    press: (...keys: string[]) => tmux("send-keys", ...keys),
    paste: (text: string) => tmux("set-buffer", text, ";", "paste-buffer", "-p"),
    async resize(columns: number, rows: number) {
      await tmux("resize-window", "-x", String(columns), "-y", String(rows));
      // tmux tells the program a moment later.
      const device = (await tmux("display", "-p", "#{pane_tty}")).trim();
      const size = () => runForOutput("sh", ["-c", 'stty size < "$0"', device]);
      for (let tries = 0; tries < 200 && await size() !== `${rows} ${columns}\n`; tries++);
    },
    /** Fills in one of tmux's formats, such as `#{cursor_x}`. */
    state: async (format: string) => (await tmux("display", "-p", format)).trim(),
    /** The screen, once it shows `pattern`. */
    async waitFor(pattern: RegExp) {
      for (const deadline = Date.now() + 30_000;; await new Promise((r) => setTimeout(r, 25))) {
        const text = await screen();
        if (pattern.test(text)) return text;
        assert.ok(Date.now() < deadline, `The terminal never showed ${pattern}:\n${text}`);
      }
    },
    async [Symbol.asyncDispose]() {
      await runCommand("tmux", [...server, "kill-server"]);
      dir[Symbol.dispose]();
    },
  };
}
