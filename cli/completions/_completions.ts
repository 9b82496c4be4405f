// The scripts hold no word of the program's. On Tab they run `NAME completions --for SHELL WORDS…`,
// which answers with a line that says `files` or `words`, and then one candidate a line.
import { escapeWord, splitLine } from "./_bash_tokenizer.ts";
import { type Candidates, findCandidates, SHELLS } from "./_candidates.ts";
import type { CommandNode } from "../definition/_command_node.ts";
import { parseArguments } from "../parse_arguments.ts";

const SCRIPTS = {
  bash: (name: string, id: string): string => `${id}() {
  local kind line
  COMPREPLY=()
  {
    IFS= read -r kind
    while IFS= read -r line; do COMPREPLY+=("$line"); done
  } < <(${name} completions --for bash "\${COMP_LINE:0:COMP_POINT}" "$2" 2>/dev/null)
  if [[ $kind == files ]]; then compopt -o default 2>/dev/null; fi
  if [[ \${#COMPREPLY[@]} == 1 && \${COMPREPLY[0]} == *[/:=] ]]; then compopt -o nospace 2>/dev/null; fi
  return 0
}
complete -F ${id} ${name}
`,
  zsh: (name: string, id: string): string => `#compdef ${name}
${id}() {
  local -a answer candidates open
  local result=1
  answer=("\${(@f)$(${name} completions --for zsh "\${(@Q)words[2,CURRENT-1]}" "\${\${\${QIPREFIX:+$PREFIX}:-\${(Q)PREFIX}}}" 2>/dev/null)}")
  candidates=("\${(@)answer[2,-1]}")
  if (( $#candidates )); then
    local unfinished='([^\\\\:]|\\\\?)#([/=]|\\\\:)(|:*)'
    () { setopt localoptions extendedglob
      open=("\${(@M)candidates:#$~unfinished}") candidates=("\${(@)candidates:#$~unfinished}") }
    _describe value candidates -- open -S '' && result=0
  fi
  if [[ $answer[1] == files ]]; then
    compset -P 1 '--*='
    _files && result=0
  fi
  return result
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then ${id} "$@"; else compdef ${id} ${name}; fi
`,
  fish: (name: string, id: string): string => `function ${id}
    set -l typed (commandline --tokenize --current-process --cut-at-cursor)
    commandline --current-process --cut-at-cursor | read --local --null --tokenize --list tokens
    set -l words
    set -l redirects 0
    for token in $tokens
        set -q typed[1]; or break
        if string match -qr '^([0-9]*|&)[<>]' -- $token; and test "$token" != "$typed[1]"
            set redirects 1
            continue
        end
        test $redirects = 0; and set -a words $typed[1]
        set -e typed[1]
        set redirects 0
    end
    set -e words[1]
    set -l prefix (commandline --current-token --cut-at-cursor | string unescape)
    set -l answer (${name} completions --for fish $words "$prefix" 2>/dev/null)
    if test "$answer[1]" = files
        complete --do-complete "${id}_files "(commandline --current-token --cut-at-cursor)
    end
    set -e answer[1]
    string join -- \\n $answer
end
complete --command ${name} --erase
complete --command ${name} --no-files --arguments '(${id})'
`,
};

const getDescription = (name: string): string => `Print the completion script for a shell

Usage: ${name} completions <${SHELLS.join("|")}>

Add the line for your shell to its start-up file:
  bash  eval "$(${name} completions bash)"
  zsh   eval "$(${name} completions zsh)"
  fish  ${name} completions fish | source
`;

function formatCandidates(
  { words, files }: Candidates,
  format: (word: Candidates["words"][0]) => string,
): string {
  return `${[files ? "files" : "words", ...words.map(format)].join("\n")}\n`;
}

async function complete(
  root: CommandNode,
  shell: string | undefined,
  typed: string[],
): Promise<string> {
  if (shell === "bash") {
    const [line = "", replaced = ""] = typed;
    const { words: [_program, ...words], redirects } = splitLine(line);
    if (redirects) return formatCandidates({ words: [], files: true }, String);
    const candidates = await findCandidates(root, words.slice(0, -1), words.at(-1) ?? "");
    // Bash replaces only what follows the last `:`, `=` or opening quote.
    const kept = splitLine(line.slice(0, line.length - replaced.length));
    const start = kept.words.at(-1)!.length;
    return formatCandidates(candidates, ({ value }) => escapeWord(value.slice(start), kept.quote));
  }
  const candidates = await findCandidates(root, typed.slice(0, -1), typed.at(-1) ?? "");
  return formatCandidates(
    candidates,
    ({ value, description }) =>
      shell === "zsh"
        ? value.replace(/[\\:]/g, "\\$&") + (description && `:${description}`)
        : value + (description && `\t${description}`),
  );
}

/** The output of `completions WORDS…`. */
export async function createCompletionsCommand(
  root: CommandNode,
  words: string[],
): Promise<string> {
  const { name } = root.definition;
  if (words[0] === "--for") return await complete(root, words[1], words.slice(2));
  if (words.includes("--help") || words.includes("-h")) return getDescription(name);
  const { args } = parseArguments(words, {
    arguments: { shell: { type: "string", choices: SHELLS, required: true } },
  });
  return SCRIPTS[args.shell](
    name,
    `_${name.replace(/\W/g, (c) => `_${c.charCodeAt(0)}`)}_complete`,
  );
}
