import { shareAcrossCopies } from "./class-identity.js";
import { checkedStatus } from "./response-entity.js";

export type Model = Record<string, unknown>;

/** A page for the framework's view engine to render. `model` is laid over what the `@ModelAttribute` methods give. */
export class ModelAndView {
  static {
    shareAcrossCopies(this, "ModelAndView");
  }

  readonly status: number | undefined;

  constructor(
    readonly view: string,
    readonly model: object = {},
    status?: number,
  ) {
    if (typeof view !== "string" || !view)
      throw new TypeError('Heddle: a ModelAndView needs the name of a view, as in new ModelAndView("user", { user }).');
    this.status = status === undefined ? status : checkedStatus(status);
  }
}
