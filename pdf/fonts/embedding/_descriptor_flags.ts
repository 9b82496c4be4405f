// The bits of a font descriptor's Flags.
export const FIXED_PITCH = 1;
export const SERIF = 2;
export const SYMBOLIC = 4;
export const NONSYMBOLIC = 32;
export const ITALIC = 64;
