import { Injectable } from "@nestjs/common";

@Injectable()
export class Journal {
  readonly lines: string[] = [];

  count(): number {
    return this.lines.length;
  }
}
