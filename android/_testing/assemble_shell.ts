// Assembles `shell/smali/`. Run it to rewrite `shell/_dex.ts` after a change there.
import { join } from "node:path";
import { createTempDirectory, ROOT } from "../../_testing/files.ts";
import { runForOutput } from "../../_testing/process.ts";

export const SMALI_DIRECTORY = join(ROOT, "android/shell/smali");

export async function assembleShell(directory = SMALI_DIRECTORY) {
  using dir = createTempDirectory();
  // smali exits with 0 after an error, and writes nothing.
  await runForOutput("smali", [
    "assemble",
    "--api",
    "24",
    "-j",
    "1",
    "-o",
    dir.join("dex"),
    directory,
  ]);
  return Deno.readFileSync(dir.join("dex"));
}

if (import.meta.main) {
  const lines = (await assembleShell()).toBase64().match(/.{1,100}/g)!.join("\n");
  Deno.writeTextFileSync(
    join(ROOT, "android/shell/_dex.ts"),
    `// Generated from smali/ by \`deno run -A android/_testing/assemble_shell.ts\`.

/** The shell's \`classes.dex\`, in Base64. */
export const SHELL_DEX = \`\n${lines}\n\`;\n`,
  );
}
