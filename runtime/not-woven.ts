export function notWoven(subject: string): never {
  throw new Error(
    `Heddle: ${subject} file was not woven. Add { "transform": "heddle/transformer", "transformProgram": true } ` +
      "to tsconfig's plugins and build with heddle build or tspc, not tsc.",
  );
}
