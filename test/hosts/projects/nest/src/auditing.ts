/* eslint-disable @typescript-eslint/consistent-type-imports -- Nest injects by the types of parameters. */
import { type Get, Injectable } from "@nestjs/common";
import { AfterReturning, type Annotation, Aspect, Before, type JoinPoint, useAspect } from "heddle";
import { Journal } from "./journal";

@Aspect()
@Injectable()
export class Auditing {
  constructor(private readonly journal: Journal) {
    useAspect(this);
  }

  @Before("@within(Controller) && @annotation(route)")
  request(call: JoinPoint, route: Annotation<typeof Get>): void {
    this.journal.lines.push(`GET ${route.value} ${call.signature.name}(${JSON.stringify(call.args)})`);
  }

  @AfterReturning({
    pointcut: "@within(Injectable) && execution(* *Service.*(..))",
    returning: "result",
    optional: true,
  })
  answered(call: JoinPoint, result: string): void {
    this.journal.lines.push(`${call.signature.toShortString()} gave ${result}`);
  }
}
