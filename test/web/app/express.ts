import type { AddressInfo } from "node:net";
import express from "express";
import { fallback, route } from "heddle/web/express";
import { hold, middleware, ROUTES, users } from "./routes.js";

const app = express();
app.use(express.json({ limit: 1000 }), (request, _response, next) => next(middleware(request)));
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
  route((_req, res) => res.type("text").send("by hand")),
);
app.get(
  "/prepared",
  route((_req, res) => void res.status(202).set("x-set", "early")),
);
app.get(
  "/too-late",
  route((_req, res) => (res.end("early"), hold())),
);
app.use(fallback());

const server = app.listen(0, "127.0.0.1", () => console.log(`listening on ${(server.address() as AddressInfo).port}`));
