import { errorCode } from "../../_internal/runtime/host.ts";
import { runProgram } from "../../_internal/runtime/isolated_process.ts";
import type { Host } from "../terminal/_host.ts";
import type { CommandNode } from "../definition/_command_node.ts";
import { createUnknownCommandError } from "../parser/_argv_parser.ts";

/** Runs the program that implements the subcommand `name`, and returns its exit code. */
export async function runExternal(
  node: CommandNode,
  name: string,
  args: string[],
  host: Host,
): Promise<number> {
  const { isolatedEnv } = host;
  // A slash would turn the search of PATH into a path of the user's choosing.
  if (!/^[\w.:+@-]+$/.test(name) || (isolatedEnv && !isolatedEnv.PATH)) {
    throw createUnknownCommandError(node, name);
  }
  const variables = Object.entries(isolatedEnv ?? {}).filter(([, value]) => value !== undefined);
  // In the process, Ctrl-C reaches the child from the terminal.
  const isolation = isolatedEnv && {
    env: Object.fromEntries(variables) as Record<string, string>,
    stdin: () => host.openStdin(),
    signal: host.signal,
  };
  const { code, stdout, stderr } = await runProgram([...node.path, name].join("-"), args, isolation)
    .catch((error) => {
      throw errorCode(error) === "ENOENT" ? createUnknownCommandError(node, name) : error;
    });
  host.write("stdout", stdout);
  host.write("stderr", stderr);
  return code;
}
