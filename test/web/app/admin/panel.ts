import { Controller } from "heddle/web";
import { Failing } from "../selected.js";

@Controller()
export class Panel extends Failing {}
