// Part of the catalogue. 716xx: controllers and their advice.

export const WEB_MESSAGES = {} as const;
