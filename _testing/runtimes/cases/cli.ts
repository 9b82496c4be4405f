import { command } from "@plinth/std/cli";
import { type Cases, equal, match, SERVERS } from "../kit.ts";

export const runtimes = SERVERS;

/** A program whose handler has this body. */
const ship = (body: string) => `
  import { command } from "@plinth/std/cli";
  await command({
    name: "ship",
    options: { region: { type: "string", env: "SHIP_REGION" } },
    arguments: { files: { type: "string", multiple: true } },
    async run(context) { const { options, args, print } = context; ${body} },
  }).main();`;

const HUB = `import { command } from "@plinth/std/cli";
  await command({ name: "ship", external: true }).main();`;

export default {
  async "main takes the arguments and variables, and sets the exit code"({ program }) {
    const source = ship("print(options.region + args.files); return 3;");
    const ending = await program(source, ["é", "b"], { env: { SHIP_REGION: "eu" } });
    equal(ending, { code: 3, signal: null, stdout: "eué,b\n", stderr: "" });
    const misuse = await program(source, ["--regoin"]);
    equal(misuse.code, 2);
    match(misuse.stderr, /--region/);
    match((await program(source, ["--help"])).stdout, /^Usage: ship/m);
  },

  async "megabytes pass from standard input to standard output"({ program }) {
    const stdin = "tea é\n".repeat(500_000);
    const source = ship("console.log(); await context.stdin.pipeTo(context.stdout);");
    const { code, stdout } = await program(source, [], { stdin });
    equal([code, stdout.length, stdout === `\n${stdin}`], [0, stdin.length + 1, true]);
  },

  async "a slow reader gets all of standard input, whatever it comes from"({ shell }) {
    const source = ship(`
      let count = 0;
      for await (const bytes of context.stdin) {
        count += bytes.length;
        await new Promise((resolve) => setTimeout(resolve, 50));
      }
      print(count);`);
    const unblock = "perl -MFcntl -e 'fcntl(STDIN, F_SETFL, O_NONBLOCK); exec @ARGV'";
    const drip = "(echo a; sleep 0.4; echo b; sleep 0.01; echo c)";
    for (
      const [line, count] of [
        ['head -c 300000 /dev/zero | "$@"', 300_000],
        [`${drip} | "$@"`, 6],
        [`${drip} | ${unblock} "$@"`, 6],
        // The shell has read the first line of the file.
        [`printf 'head\\nrest\\n' >two; (read -r; "$@") <two`, 5],
        ['"$@" </dev/null', 0],
      ]
    ) {
      const { stdout, stderr } = await shell(source, line);
      equal([line, stdout, stderr], [line, `${count}\n`, ""]);
    }
  },

  async "a signal ends a run that waits for standard input"({ shell }) {
    const source = ship(`
      context.signal;
      setTimeout(() => process.kill(process.pid, "SIGTERM"), 100);
      await context.stdin.getReader().read();`);
    const { stdout } = await shell(source, 'mkfifo in; exec 3<>in; "$@" <in; echo $?');
    equal(stdout, "143\n");
  },

  async "a signal aborts the run, and then ends the process unless the handler returns a code"(
    { program },
  ) {
    const source = ship(`
      const { signal } = context;
      const alive = setInterval(() => {}, 1000);
      const atExit = () => print("exit");
      globalThis.Deno ? addEventListener("unload", atExit) : process.on("exit", atExit);
      print("ready");
      await new Promise((resolve) => signal.addEventListener("abort", resolve));
      print("stopping");
      if (args.files.length > 0) return 130;
      signal.throwIfAborted();`);
    for (const signal of ["SIGINT", "SIGTERM"]) {
      const ending = await program(source, [], { signal });
      equal([ending.signal, ending.stdout], [signal, "ready\nstopping\nexit\n"]);
    }
    const chosen = await program(source, ["code"], { signal: "SIGINT" });
    equal([chosen.code, chosen.signal], [130, null]);
  },

  async "without a terminal a question takes its default or fails, and a table is plain"(
    { program },
  ) {
    const source = ship(`
      context.table([[await context.ask.confirm("Go?", { default: true }), 4.5], ["緑茶", 12]]);
      await context.ask.text("Name?");`);
    const { code, stdout, stderr } = await program(source, [], { stdin: "Ada\n" });
    equal([code, stdout], [2, "true  4.5\n緑茶   12\n"]);
    match(stderr, /^ship: Cannot ask "Name\?": there is no terminal/);
  },

  async "a pipe that closes, or is only partly read, ends the run quietly"({ shell }) {
    const source = ship(`
      print("read " + (await context.stdin.getReader().read()).value.length);
      while (args.files.length > 0) print("more");`);
    const closed = await shell(source, 'echo a | "$@" flood | head -2; echo "${PIPESTATUS[1]}"');
    equal([closed.stdout, closed.stderr], ["read 2\nmore\n0\n", ""]);
    // The shell itself holds the pipe open.
    const open = await shell(source, 'mkfifo in; exec 3<>in; echo ab >&3; "$@" <in; echo $?');
    equal([open.stdout, open.stderr], ["read 3\n0\n", ""]);
  },

  async "a terminal gets colour, its width and a progress bar"({ shell }) {
    const source = ship(`
      context.progress({ total: 2, label: "Copying" }).advance();
      print("colour " + context.color);`);
    const at = (variables: string) =>
      shell(source, `env ${variables} script -qec "stty cols 40; $*" /dev/null`);
    // deno-lint-ignore no-control-regex
    match((await at("-u NO_COLOR")).stdout, /\x1b\[\?7lCopying[^\x1b]{10,33}\x1b[^]*colour true/);
    match((await at("NO_COLOR=1")).stdout, /colour false/);
  },

  async "an external subcommand runs, in the process and apart from it"(
    { directory, fs, program },
  ) {
    const script = '#!/bin/sh\nread -r line\necho "$1 $line"\necho oops >&2\nexit 4\n';
    fs.writeFileSync(`${directory}/ship-echo`, script, { mode: 0o755 });
    const options = { env: { PATH: directory }, stdin: "tea\n" };
    const expected = { code: 4, stdout: "hot tea\n", stderr: "oops\n" };
    equal(await program(HUB, ["echo", "hot"], options), { ...expected, signal: null });
    const app = command({ name: "ship", external: true });
    equal(await app.run(["echo", "hot"], options), expected);
    equal((await program(HUB, ["absent"], options)).code, 2);
    equal((await app.run(["absent"], options)).code, 2);

    fs.writeFileSync(`${directory}/ship-wait`, "#!/bin/sh\nexec /bin/sleep 60\n", { mode: 0o755 });
    const stopped = await app.run(["wait"], { ...options, signal: AbortSignal.timeout(100) });
    equal(stopped.code, 143);
  },
} satisfies Cases;
