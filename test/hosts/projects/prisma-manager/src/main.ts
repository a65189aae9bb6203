export * from "./prisma.js";
export * from "./service.js";
