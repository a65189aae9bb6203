// Starts the application, calls it, and prints the answers and what the aspect saw.
import { Module } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { aspectOf } from "heddle";
import { Auditing } from "./auditing";
import { Journal } from "./journal";
import { OrdersController } from "./orders.controller";
import { OrdersService } from "./orders.service";

@Module({
  controllers: [OrdersController],
  providers: [Auditing, Journal, OrdersService, { provide: "PREFIX", useValue: "order-" }],
})
class AppModule {}

async function main(): Promise<void> {
  const app = await NestFactory.create(AppModule, { logger: ["error"] });
  await app.listen(0, "127.0.0.1");
  const get = async (path: string, role = "guest"): Promise<string | number> => {
    const response = await fetch(`${await app.getUrl()}/orders/${path}`, { headers: { role } });
    return response.ok ? response.text() : response.status;
  };
  const answers = [await get("7"), await get("seven"), await get("secret"), await get("secret", "admin")];
  const fromContainer = aspectOf(Auditing) === app.get(Auditing);
  console.log(JSON.stringify({ answers, fromContainer, journal: app.get(Journal).lines }));
  await app.close();
}

void main();
