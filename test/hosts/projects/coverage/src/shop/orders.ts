export class Stock {
  count = 3;
  label?: string;
  readonly history: number[] = new Array<number>();

  constructor(readonly shelf = "main") {}

  take(wanted: number): number {
    if (wanted > this.count) throw new RangeError("sold out");
    this.count -= wanted;
    return wanted;
  }
}

export class Cellar extends Stock {}

export class Orders {
  readonly #placed = new Map<string, number>();

  constructor(private readonly stock?: Stock) {}

  place(id: string, count = 1): number {
    if (this.#placed.has(id)) return 0;
    this.#placed.set(id, count);
    return this.stock?.take(count) ?? count;
  }

  find({ id, fallback = 0 }: { id: string; fallback?: number }) {
    return Promise.resolve(this.#placed.get(id) ?? fallback);
  }

  async cancel(id: string): Promise<boolean> {
    const count = await this.find({ id });
    if (!count) {
      return false;
    }
    return this.#placed.delete(id);
  }

  rename(label: string): void {
    if (!this.stock) return;
    this.stock.label ??= label;
    return;
  }

  *ids() {
    for (const id of this.#placed.keys()) yield id;
  }

  get size() {
    return this.#placed.size;
  }

  describe = (id: string) => `${id} of ${this.size}`;

  ignore() {}
}

export function parse(text: string, radix = 10) {
  return text ? JSON.parse(text) : radix;
}

export const total = ({ prices }: { prices: number[] }) => prices.reduce((sum, price) => sum + price, 0);

export const price = (count: number) =>
  // By the dozen it is cheaper.
  count >= 12 ? count * 4 : count * 5;
