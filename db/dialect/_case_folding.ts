// Case folding for `ilike`. The engines fold only ASCII, or depend on a locale.

/** The last letter that has a case is in Adlam. */
const LAST_CASED = 0x1e943;

let groups: Map<string, string[]> | undefined;

const isOneCharacter = (text: string): boolean => [...text].length === 1;

/** Through upper case, which joins σ and ς. One character stays one, so that `_` counts alike. */
function fold(letter: string): string {
  const upper = letter.toUpperCase();
  return [...(isOneCharacter(upper) ? upper : letter).toLowerCase()][0]!;
}

function findGroups(): Map<string, string[]> {
  const letters: string[] = [];
  for (let code = 0; code <= LAST_CASED; code++) {
    const character = String.fromCodePoint(code);
    if (/\p{Changes_When_Casemapped}/u.test(character)) letters.push(character);
  }
  const sameLetters = [...Map.groupBy(letters, fold).values()];
  return new Map(sameLetters.flatMap((group) => group.map((letter) => [letter, group])));
}

/** Returns all case variants of `character`. Each variant gives the same array. */
export function getCaseVariants(character: string): readonly string[] {
  return (groups ??= findGroups()).get(character) ?? [character];
}
