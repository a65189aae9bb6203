// What people who know AspectJ will write, and what to tell them.

const each = (names: string, instead: string): [string, string][] => names.split(" ").map((name) => [name, instead]);

export const JAVA_TYPES: ReadonlyMap<string, string> = new Map([
  ...each("String char Character CharSequence", "string"),
  ...each("int long short byte float double Integer Long Short Byte Float Double Number BigDecimal", "number"),
  ...each("BigInteger", "bigint"),
  ...each("Boolean bool", "boolean"),
  ...each("Void", "void"),
  ...each("Object", "*"),
  ...each("List ArrayList Collection", "Array"),
  ...each("HashMap", "Map"),
  ...each("Exception RuntimeException Throwable", "Error"),
  ...each("Future CompletableFuture", "Promise"),
]);

export const JAVA_MODIFIERS: ReadonlyMap<string, string> = new Map([
  ["final", "Leave it out, or write 'readonly' for a field."],
  ...each("synchronized transient volatile native strictfp", "Leave it out."),
]);

export const ASPECTJ_DESIGNATORS: ReadonlyMap<string, string> = new Map([
  ...each("initialization preinitialization", "Use 'execution(Type.new(..))'."),
  ["staticinitialization", "Put the code in the class's own static block."],
  ["handler", "Use @AfterThrowing on the method that throws."],
  ["adviceexecution", "Code inside aspects is never advised."],
  ["@withincode", "Use 'withincode(@Annotation * *(..))'."],
]);
