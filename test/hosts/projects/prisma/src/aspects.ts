import { Advisor, AfterReturning, AfterThrowing, Aspect } from "heddle";
import { TransactionInterceptor } from "heddle/transactions";
import { db } from "./db.js";

@Aspect()
export class Watch {
  @Advisor("@annotation(Transactional)") tx = new TransactionInterceptor(db);

  @AfterReturning({ pointcut: "within(Watched)", returning: "result" }) returned(result: unknown) {
    console.log("returned", ([result].flat() as { name: string }[]).map(({ name }) => name).join());
  }
  @AfterThrowing("within(Watched)") threw() {
    console.log("threw");
  }
}
