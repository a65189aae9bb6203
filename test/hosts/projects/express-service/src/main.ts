import express from "express";
import { secret } from "./shop/secret.js";

express()
  .get("/", (_request, response) => void response.send(secret()))
  .listen(process.env.PORT);
