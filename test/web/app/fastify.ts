import type { AddressInfo } from "node:net";
import Fastify from "fastify";
import { fallback, route } from "heddle/web/fastify";
import { hold, middleware, ROUTES, users } from "./routes.js";

const app = Fastify({ bodyLimit: 1000 });
app.register(fallback());
app.addHook("onRequest", async (request) => middleware(request));
// While a hook like this waits, a reply that has been sent does not look it.
app.addHook("onSend", (_request, _reply, payload, done) => void setImmediate(done, null, payload));
let failures = 0;
app.addHook("onSend", async ({ headers }, _reply, payload) => {
  if (headers["x-hook"] === "always" || (headers["x-hook"] === "once" && !failures++))
    throw new Error(`secret from a hook that fails ${headers["x-hook"]}`);
  return payload;
});
for (const [path, answer] of Object.entries(ROUTES))
  app.get(
    path,
    route((req) => answer(req, req.params.name)),
  );
app.post(
  "/users",
  route((req) => users.create(req.body.name)),
);
app.get(
  "/users/:id",
  route((req) => users.find(req.params.id)),
);
app.get(
  "/by-hand",
  route((_req, reply) => reply.send("by hand")),
);
app.get(
  "/prepared",
  route((_req, reply) => void reply.code(202).header("x-set", "early")),
);
app.get(
  "/too-late",
  route((_req, reply) => (reply.raw.end("early"), hold())),
);

app.listen({ port: 0, host: "127.0.0.1" }, () =>
  console.log(`listening on ${(app.server.address() as AddressInfo).port}`),
);
