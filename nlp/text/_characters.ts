/** For a character class: the letters of scripts that put no spaces between words. */
export const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\u30fc\uff70\u3006` +
  String.raw`\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;

/** For a character class: the soft hyphen and the joiners, which stand unseen inside words. */
export const INVISIBLE = String.raw`\u00ad\u200c\u200d\u2060`;

const { charCodeAt } = String.prototype;

/**
 * `text.charCodeAt(at)`, for hot loops. V8 has ten kinds of string, and where it has seen more than
 * four, it looks the method up at each call. The same goes for `length`, so loops read that once.
 */
export const getCodeUnit = (text: string, index: number): number => charCodeAt.call(text, index);

/** Text with its typographic apostrophes made plain. */
export function normalizeApostrophes(text: string): string {
  return text.replace(/[\u2019\u02bc]/g, "'");
}

/** A pattern that is compiled at first use: one with Unicode classes takes up to a millisecond. */
export function createLazyPattern(source: string, flags: string): () => RegExp {
  let pattern: RegExp | undefined;
  return () => pattern ??= new RegExp(source, flags);
}

/** Returns a memoized test of code points against a character class, compiled on first use. */
export function createCodePointTest(characterClass: string): (point: number) => boolean {
  const YES = 1;
  const NO = 2;
  let cache: Uint8Array | undefined;
  const pattern = createLazyPattern(characterClass, "v");
  const test = (point: number): boolean => pattern().test(String.fromCodePoint(point));
  return (point) =>
    point > 0xffff
      ? test(point)
      : ((cache ??= new Uint8Array(0x10000))[point] ||= test(point) ? YES : NO) === YES;
}
