// Finds the stores into one object, list or field, anywhere in the program.
import type ts from "typescript";
import { isWrapper } from "../../compiler/syntax.js";
import { cached, once } from "../../model/collections.js";
import { type FoundStores, Origins, type StoreFinder } from "./origins.js";
import { mayFill, type Store, storesIn } from "./stores.js";
import type { Tables } from "./tables.js";

const indexes = new WeakMap<Tables, StoreIndex>();

export function storeIndexOf(tables: Tables): StoreFinder {
  return cached(indexes, tables, () => new StoreIndex(tables));
}

class StoreIndex implements StoreFinder {
  readonly #all = once(() => this.tables.project.sources.flatMap((file) => storesIn(this.tables.ts, file)));
  readonly #bySought = new Map<string, readonly Store[]>();
  readonly #holders = new Map<Store, readonly ts.Node[]>();

  constructor(private readonly tables: Tables) {}

  into(container: ts.Node, sought: string): FoundStores {
    const { ts, checker } = this.tables;
    const place = placeOf(this.tables, container);
    // What is written straight into a call has no name to be changed by.
    if (ts.isCallExpression(place)) return { certain: [], possible: [] };
    const isNamed = ts.isVariableDeclaration(place) || ts.isPropertyDeclaration(place);
    const mayBeIt = (store: Store): boolean =>
      isNamed &&
      this.#holdersOf(store).some(ts.isIdentifier) &&
      checker.getTypeAtLocation(store.holder) === checker.getTypeAtLocation(place);
    const isIt = (store: Store): boolean => this.#holdersOf(store).includes(container);
    const stores = this.#filling(sought);
    return { certain: stores.filter(isIt), possible: stores.filter((each) => !isIt(each) && mayBeIt(each)) };
  }

  intoField(field: ts.PropertyDeclaration): readonly Store[] {
    const { tables } = this;
    return this.#filling(tables.members.nameOf(field)).filter(
      ({ target }) => target && tables.codeSymbolAt(target)?.declarations?.includes(field),
    );
  }

  #filling(sought: string): readonly Store[] {
    const { ts, checker, reliance } = this.tables;
    return cached(this.#bySought, sought, () => {
      reliance.soughtStores.add(sought);
      const stores = this.#all().filter((store) => mayFill(ts, store, sought));
      checker.askAhead?.symbolsAt(stores.map(({ holder }) => holder));
      return stores;
    });
  }

  #holdersOf(store: Store): readonly ts.Node[] {
    return cached(this.#holders, store, () => new Origins(this.tables).opened(store.holder));
  }
}

/** What takes the value of `container`, or of the literals that it is written in. */
function placeOf({ ts }: Tables, container: ts.Node): ts.Node {
  const holdsOnly = (node: ts.Node): boolean =>
    isWrapper(ts, node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isSpreadElement(node) ||
    ts.isPropertyAssignment(node) ||
    ts.isObjectLiteralExpression(node);
  return ts.findAncestor(container.parent, (node) => !holdsOnly(node)) ?? container;
}
