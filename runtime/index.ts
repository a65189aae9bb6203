export { aspectOf, useAspect } from "./instances.js";
export { introduced } from "./introduced.js";
export * from "./markers.js";
export type * from "./types.js";
