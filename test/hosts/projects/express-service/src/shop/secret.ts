export function secret(): string {
  return "the secret";
}
