import { Inject, Injectable } from "@nestjs/common";

@Injectable()
export class OrdersService {
  constructor(@Inject("PREFIX") private readonly prefix: string) {}

  async find(id: number): Promise<string> {
    return `${this.prefix}${id}`;
  }
}
