import { Injectable } from "@nestjs/common";

/** It depends on nothing, so Nest would make it first. */
@Injectable()
export class Eager {
  constructor() {
    this.work("constructed");
  }

  onApplicationShutdown(): void {
    this.work("shut down");
  }

  work(_moment: string): void {}
}
