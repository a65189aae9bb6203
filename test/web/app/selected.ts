import { annotation } from "heddle";
import { Controller } from "heddle/web";
import { raise } from "./errors.js";

export const Partner = annotation();

export interface Versioned {
  fail(name: string): unknown;
}

/** Not a controller itself. */
export class Failing {
  fail(name: string) {
    return name === "not" ? "fine" : raise(name);
  }
}

@Controller()
export class Reports extends Failing {}
export class DailyReports extends Reports {}

@Controller()
export class Second extends Failing implements Versioned {}

@Controller()
@Partner()
export class Feed extends Failing {}

@Controller()
export class Plain extends Failing {}
