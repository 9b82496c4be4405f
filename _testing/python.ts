import { runForOutput } from "./process.ts";
import { PYTHON } from "./requirements.ts";

/** Runs Python source that reads the variable `given` and sets `result`, both JSON values. */
export async function runPython(source: string, input: unknown) {
  const program = `import json, sys\ngiven = json.load(sys.stdin.buffer)\n${source}\n` +
    `print(json.dumps(result))`;
  return JSON.parse(await runForOutput(PYTHON, ["-c", program], { stdin: JSON.stringify(input) }));
}
