import { createServer } from "node:http";
import { secret } from "core";

createServer((_request, response) => {
  try {
    response.end(secret());
  } catch {
    response.writeHead(403).end();
  }
}).listen(process.env.PORT);
