import { Advisor, After, AfterReturning, AfterThrowing, Around, Aspect, Before } from "heddle";
import type { JoinPoint, ProceedingJoinPoint } from "heddle";

const FUNCTIONS = "(within(src.shop..*) || execution(src.shop..*.new(..)) || execution(get * src.shop..*.*()))";
const USES = "call(* Stock.take(..)) || get(* Stock.*) || set(* Stock.label) || set(* Stock.count)";

const ran = (..._seen: unknown[]) => Reflect.set(globalThis, "advised", true);

@Aspect()
export class Leaving {
  @After(FUNCTIONS) after() {
    ran();
  }

  @AfterThrowing({ pointcut: FUNCTIONS, throwing: "error" }) failed(error: RangeError) {
    ran(error);
  }

  @AfterReturning({ pointcut: FUNCTIONS, returning: "value" }) returned(value: number) {
    ran(value);
  }
}

@Aspect()
export class Wrapping {
  enabled = true;

  @Around(`${FUNCTIONS} && if(enabled)`) around(pjp: ProceedingJoinPoint) {
    ran(pjp.args);
    return pjp.proceed();
  }

  @Advisor("within(Orders)") advisor = { before: ran };

  @Before("execution(* Stock.take(..)) && cflow(execution(* Orders.place(..)))") inside(jp: JoinPoint) {
    ran(jp);
  }
}

@Aspect()
export class Using {
  @AfterThrowing(USES) failed() {
    ran();
  }
}
