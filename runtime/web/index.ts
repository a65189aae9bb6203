export { HttpError, MalformedBodyError, RouteNotFoundError } from "./errors.js";
export { useErrorLogger } from "./logging.js";
export * from "./markers.js";
export { currentRequest } from "./request.js";
export { type ResponseBuilder, ResponseEntity } from "./response-entity.js";
export type * from "./types.js";
