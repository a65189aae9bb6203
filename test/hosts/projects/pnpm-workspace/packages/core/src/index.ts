export { secret } from "./shop/secret.js";
