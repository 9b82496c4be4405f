// Asks for a passphrase that was not given. Only a command that would otherwise fail ever asks, so
// a script that runs at a terminal never starts to wait.
import type { Ask } from "@plinth/std/cli";

/** Prompts until `open` accepts the passphrase. `isWrong` identifies the error for a wrong one. */
export async function askUntilOpen<T>(
  ask: Ask,
  question: string,
  open: (passphrase: string) => Promise<T>,
  isWrong: (error: unknown) => boolean,
): Promise<T> {
  let opening: Promise<T> | undefined;
  await ask.password(question, {
    validate(passphrase): Promise<string | undefined> {
      opening = open(passphrase);
      return opening.then(
        () => undefined,
        (error) => isWrong(error) ? "Wrong; try again" : undefined,
      );
    },
  });
  return await opening!;
}

/** Asks twice, since a typing error would lock the file permanently. */
export async function askNewPassphrase(ask: Ask, question: string): Promise<string> {
  while (true) {
    const first = await ask.password(question, {
      validate: (text) => text !== "" || "It cannot be empty",
    });
    const second = await ask.password("The same again:", {
      validate: (text) =>
        text === first || text === "" || "They differ; try again, or press Enter to start over",
    });
    if (second === first) return first;
  }
}
