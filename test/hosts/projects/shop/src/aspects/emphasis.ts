// Nothing imports this file: a host must find it through the tsconfig.
import { Around, Aspect, type ProceedingJoinPoint } from "heddle";

@Aspect()
export class Emphasis {
  @Around("execution(string *Orders.*(..))")
  emphasise(call: ProceedingJoinPoint<string>): string {
    return `${call.proceed()}!${call.signature.declaringType}`;
  }
}
