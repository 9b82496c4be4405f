/** The twenty subcommands that each contender's program defines. */
export const NAMES = Array.from({ length: 20 }, (_, i) => `task${i}`);
