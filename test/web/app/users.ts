import { setTimeout as delay } from "node:timers/promises";
import { annotation, Around, Aspect, type ProceedingJoinPoint } from "heddle";
import { Controller, currentRequest, ExceptionHandler, ResponseEntity, ResponseStatus } from "heddle/web";
import { AsksGuarded, DomainError, Missing, raise } from "./errors.js";
import { Reports } from "./selected.js";

export const Bare = annotation({ optional: true });
export const Guarded = annotation();

@Aspect()
export class Guard {
  @Around("@within(Controller) && @annotation(Guarded)")
  check<T>(call: ProceedingJoinPoint<T>): T | ResponseEntity<string> {
    return currentRequest()?.headers["x-key"] ? call.proceed() : ResponseEntity.badRequest().body("no key");
  }
}

abstract class Base {
  @ExceptionHandler(DomainError)
  @ResponseStatus(422)
  own(error: DomainError) {
    return `Base.own: ${error.message}`;
  }

  @ResponseStatus(202)
  queue() {
    return "base";
  }
}

@Controller()
export class Users extends Base {
  #reached: string[] = [];

  find(id: string) {
    return { id };
  }

  @ResponseStatus(201)
  async create(name: string) {
    return { name };
  }

  override queue() {
    return `${super.queue()} and more`;
  }

  @ResponseStatus(204)
  remove() {
    return "unsent";
  }

  async fail(name: string) {
    await delay(1);
    raise(name);
  }

  echo = (value: unknown) => value;

  @Bare()
  bare(value: unknown) {
    return value;
  }

  @ResponseStatus(203)
  static count() {
    return 3;
  }

  async selfCalls() {
    const { name } = await this.create("ann");
    const caught = await this.fail("missing").catch((error: unknown) => error instanceof Missing);
    return { name, caught, other: new Reports().fail("not") };
  }

  delegates() {
    return new Reports().fail("clash");
  }

  @Guarded()
  guarded() {
    return { name: "ann" };
  }

  @Guarded()
  async guardedLater() {
    return { name: "ann" };
  }

  async usesGuarded(note: string) {
    const { name } = await this.guardedLater();
    this.#reached.push(note);
    return name;
  }

  @ExceptionHandler(AsksGuarded)
  @ResponseStatus(409)
  asksGuarded() {
    return { user: this.guarded() };
  }

  reached() {
    return this.#reached;
  }

  async whose(wait: number) {
    await delay(wait);
    return currentRequest()?.headers["x-who"];
  }
}
