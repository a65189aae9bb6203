// What projects/nest prints, and edits to its aspect.
const SERVICE_LINE = "OrdersService.find(..) gave order-7";
const REQUEST_LINES = ["GET :id find([7])", "GET secret secret([])"];

/** The pipe and the guard each turn one request away, before any advice runs. */
const printed = (journal) => JSON.stringify({ answers: ["order-7", 400, 403, "secret"], fromContainer: true, journal });
export const WOVEN = printed(REQUEST_LINES.toSpliced(1, 0, SERVICE_LINE));
export const SPARED = printed(REQUEST_LINES);

export const spareService = (project) => project.replace("src/auditing.ts", "*Service.*", "Journal.*");
export const breakAspect = (project) => project.replace("src/auditing.ts", "execution(", "executoin(");
