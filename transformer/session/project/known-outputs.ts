// The outputs that one plan has given, for this version of a program or for others, in this process or in earlier ones.
import type { HostProgram, JavaScript } from "../../compiler/toolchain.js";
import type { EmitSettings } from "../../emit/file/file-context.js";
import type { EarlierPlan } from "../carry/earlier-plan.js";
import { hash } from "../disk/hash.js";

/** By file name, each with the text that it was compiled from. */
type Outputs = Map<string, { readonly text: string; readonly output: JavaScript }>;

const inMemory = new WeakMap<EarlierPlan, Outputs>();

export class KnownOutputs {
  readonly #outputs: Outputs;

  constructor(
    private readonly program: HostProgram,
    private readonly plan: EarlierPlan | undefined,
  ) {
    const earlier = [...((plan && inMemory.get(plan)) ?? [])];
    this.#outputs = new Map(earlier.filter(([name, { text }]) => text === this.#textOf(name)));
    if (plan) inMemory.set(plan, this.#outputs);
  }

  get(name: string, settings: EmitSettings | undefined): JavaScript | undefined {
    return this.#outputs.get(name)?.output ?? this.plan?.outputs?.get(...this.#keyOf(name, settings));
  }

  add(name: string, settings: EmitSettings | undefined, output: JavaScript): void {
    this.#outputs.set(name, { text: this.#textOf(name), output });
    this.plan?.outputs?.add(...this.#keyOf(name, settings), output);
  }

  #textOf(name: string): string {
    return this.program.getSourceFile(name)?.text ?? "";
  }

  #keyOf(name: string, settings: EmitSettings | undefined): [name: string, version: string] {
    return [JSON.stringify([name, settings]), hash([this.#textOf(name)])];
  }
}
