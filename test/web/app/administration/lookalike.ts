import { Controller } from "heddle/web";
import { Failing } from "../selected.js";

@Controller()
export class Lookalike extends Failing {}
