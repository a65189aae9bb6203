/* eslint-disable @typescript-eslint/consistent-type-imports -- Nest injects by the types of parameters. */
import { Inject, Injectable } from "@nestjs/common";
import { Around, Aspect, type ProceedingJoinPoint } from "heddle";
import { Journal } from "./journal.js";

/** It advises what it injects, and waits for a provider that is slow to come. */
@Aspect()
@Injectable()
export class Auditing {
  constructor(
    private readonly journal: Journal,
    @Inject("LABEL") private readonly label: string,
  ) {}

  @Around("execution(* Journal.count()) || execution(* Eager.work(..))")
  record(call: ProceedingJoinPoint): unknown {
    this.journal.lines.push(`${this.label} ${call.signature.name} ${call.args.join()}`.trim());
    return call.proceed();
  }
}
