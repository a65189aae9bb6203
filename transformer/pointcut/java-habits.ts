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

export const ASPECTJ_TYPE_PATTERNS: ReadonlyMap<string, string> = new Map([
  ...each("hasmethod hasfield", "Have the types implement an interface, and write 'TheInterface+'."),
  ["is", "Select the types by their names, their supertypes or an annotation."],
]);

export const ASPECTJ_DESIGNATORS: ReadonlyMap<string, string> = new Map([
  ...each("initialization preinitialization", "Use 'execution(Type.new(..))'."),
  ["staticinitialization", "Put the code in the class's own static block."],
  ...each("lock unlock", "JavaScript has no synchronized blocks. Use 'call()' on the methods of your lock."),
  ...each(
    "perthis pertarget percflow percflowbelow",
    "It is an option of @Aspect, as in '@Aspect({ perthis: \"...\" })'.",
  ),
  ["pertypewithin", "Keep a Map in the aspect, with 'signature.declaringTypeName' as its key."],
  ["issingleton", "An aspect is a singleton unless @Aspect says otherwise."],
  ["if()", "Name a boolean member of the aspect, as in 'if(enabled)'."],
  ...ASPECTJ_TYPE_PATTERNS,
  ["adviceexecution", "Code inside aspects is never advised."],
  ["@withincode", "Use 'withincode(@Annotation * *(..))'."],
]);
