// Part of the catalogue. 718xx: the heddle command and the editor.

export const COMMAND_MESSAGES = {} as const;
