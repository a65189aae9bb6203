// Part of the catalogue. 719xx: bundlers, test runners and loaders.

export const HOST_MESSAGES = {} as const;
