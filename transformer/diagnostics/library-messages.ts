// Part of the catalogue. 717xx: aspects from other packages.

export const LIBRARY_MESSAGES = {} as const;
