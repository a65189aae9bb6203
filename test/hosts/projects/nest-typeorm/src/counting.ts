import { Inject, Injectable } from "@nestjs/common";
import { Aspect } from "heddle";

/** What it injects is made by a call that another aspect advises. */
@Aspect()
@Injectable()
export class Counting {
  constructor(@Inject("COUNT") readonly count: number) {}
}
