export class Orders {
  place(): string {
    return "placed";
  }

  cancel(): string {
    throw new Error("too late");
  }
}
