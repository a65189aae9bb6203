/** Far above real use. They exist so that no pointcut can overflow the stack or stall a build. */
export const LIMITS = {
  characters: 20_000,
  nesting: 100,
  /** Counted after named pointcuts are written out in full. */
  designators: 5_000,
  regexCharacters: 1_000,
  globAlternatives: 1_000,
} as const;
