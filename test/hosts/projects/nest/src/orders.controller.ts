/* eslint-disable @typescript-eslint/consistent-type-imports -- Nest injects by the types of parameters. */
import { Controller, Get, Param, ParseIntPipe, SetMetadata, UseGuards } from "@nestjs/common";
import { AdminGuard } from "./admin.guard";
import { OrdersService } from "./orders.service";

@Controller("orders")
export class OrdersController {
  constructor(private readonly orders: OrdersService) {}

  @Get("secret")
  @UseGuards(AdminGuard)
  @SetMetadata("role", "admin")
  secret(): string {
    return "secret";
  }

  @Get(":id")
  find(@Param("id", ParseIntPipe) id: number): Promise<string> {
    return this.orders.find(id);
  }
}
