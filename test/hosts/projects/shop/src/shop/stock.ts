export class Stock {
  count(): string {
    return "counted";
  }
}
