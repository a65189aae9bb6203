import { report } from "../../src/report";

export const dynamic = "force-static";

export const GET = (): Response => new Response(report());
