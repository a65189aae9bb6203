export { HttpError, MalformedBodyError, RouteNotFoundError } from "./errors.js";
export { useErrorLogger } from "./logging.js";
export * from "./markers.js";
export { type Model, ModelAndView } from "./model-and-view.js";
export { modelOf } from "./model.js";
export { prefersHtml } from "./negotiation.js";
export { currentRequest } from "./request.js";
export { type ResponseBuilder, ResponseEntity } from "./response-entity.js";
export type * from "./types.js";
