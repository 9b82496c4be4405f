// Real words in many scripts, from the translations that Debian's packages install.
import { requireSystemFile } from "../../_testing/requirements.ts";

const LOCALES = "/usr/share/locale";
export const messageCatalogs = requireSystemFile(
  `${LOCALES}/km/LC_MESSAGES/iso_3166-1.mo`,
  "iso-codes",
);

/** The translated messages of a locale. */
export function readMessages(locale: string) {
  const directory = `${LOCALES}/${locale}/LC_MESSAGES`;
  const decoder = new TextDecoder();
  return [...Deno.readDirSync(directory)].map(({ name }) => name).sort().flatMap((name) => {
    const bytes = Deno.readFileSync(`${directory}/${name}`);
    const view = new DataView(bytes.buffer);
    const word = (offset) => view.getUint32(offset, bytes[0] === 0xde);
    return Array.from({ length: word(8) }, (_, i) => {
      const length = word(word(16) + i * 8);
      const offset = word(word(16) + i * 8 + 4);
      return decoder.decode(bytes.subarray(offset, offset + length));
    });
  });
}

/** Up to `count` different words of a script, spread evenly over all that the locales have. */
export function listWords(script: string, locales: string[], count = 1000) {
  const letter = `[\\p{sc=${script}}&&\\p{L}]`;
  const pattern = new RegExp(`${letter}(?:${letter}|\\p{M}|\u200c|\u200d){0,30}`, "gv");
  const all = [...new Set(locales.flatMap(readMessages).join(" ").match(pattern))];
  const step = Math.max(1, all.length / count);
  return Array.from({ length: Math.min(count, all.length) }, (_, i) => all[Math.floor(i * step)]);
}
