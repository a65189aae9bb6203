// Runs as src/main.js beside a copy of rxjs's sources.
import { counts } from "./counts.js";
import * as rx from "./lib/index.js";
import { TestScheduler } from "./lib/testing/index.js";

const fail = (message) => () => {
  throw new Error(message);
};
const oneToFive = rx.range(1, 5);

const PIPELINES = {
  map: oneToFive.pipe(
    rx.filter((n) => n % 2),
    rx.map((n, index) => n * 10 + index),
  ),
  reduce: oneToFive.pipe(rx.reduce((sum, n) => sum + n)),
  reduceWithSeed: rx.EMPTY.pipe(rx.reduce((sum, n) => sum + n, undefined)),
  scan: oneToFive.pipe(
    rx.scan((list, n) => [...list, n], []),
    rx.takeLast(2),
  ),
  firstOfNone: rx.EMPTY.pipe(rx.first()),
  firstWithDefault: rx.EMPTY.pipe(rx.first(null, undefined)),
  elementAt: oneToFive.pipe(rx.elementAt(9)),
  single: oneToFive.pipe(rx.single()),
  groups: oneToFive.pipe(
    rx.groupBy((n) => n % 2),
    rx.mergeMap((group) => group.pipe(rx.toArray())),
  ),
  windows: oneToFive.pipe(
    rx.windowCount(2),
    rx.concatMap((window) => window.pipe(rx.count())),
    rx.pairwise(),
  ),
  combined: rx.combineLatest({ a: rx.of(1, 2), b: rx.of("x", "y") }),
  zipped: rx.zip(oneToFive, rx.from("abc")).pipe(rx.bufferCount(2, 1)),
  joined: rx.forkJoin([Promise.resolve(1), rx.timer(1), oneToFive]),
  expanded: rx.of(1).pipe(rx.expand((n) => (n < 20 ? rx.of(n * 3) : rx.EMPTY))),
  generated: rx.generate({ initialState: 0, condition: (n) => n < 3, iterate: (n) => n + 1 }),
  fromGenerator: rx
    .from(
      (function* () {
        yield* [1, 2, 3];
      })(),
    )
    .pipe(rx.take(2)),
  fromAsyncGenerator: rx.from(
    (async function* () {
      yield* [1, 2];
    })(),
  ),
  fromStream: rx.from(new Blob(["text"]).stream()).pipe(rx.map((chunk) => chunk.length)),
  thrown: oneToFive.pipe(rx.map(fail("in map"))),
  caught: rx.throwError(() => new TypeError("first")).pipe(rx.catchError((error) => rx.of(error.name))),
  retried: rx.concat(rx.of("try"), rx.defer(fail("again"))).pipe(rx.retry({ count: 2, delay: 1 })),
  materialized: rx.concat(rx.of(1), rx.defer(fail("kept"))).pipe(
    rx.materialize(),
    rx.map(({ kind }) => kind),
  ),
  notAStream: rx.defer(() => rx.from(5)),
  timedOut: rx.NEVER.pipe(rx.timeout({ first: 1 })),
  schedulers: rx.merge(
    rx.scheduled(["asap"], rx.asapScheduler),
    rx.scheduled(["queue"], rx.queueScheduler),
    rx.scheduled(["async"], rx.asyncScheduler),
    rx.of("sync"),
  ),
  observedOn: rx.interval(1).pipe(rx.take(3), rx.observeOn(rx.asapScheduler), rx.subscribeOn(rx.queueScheduler)),
  shared: rx.defer(() => {
    const source = oneToFive.pipe(rx.shareReplay(2));
    return rx.concat(source, source);
  }),
  callback: rx.bindNodeCallback((a, b, done) => done(null, a + b))(1, 2),
};

function subjects() {
  for (const subject of [new rx.Subject(), new rx.BehaviorSubject(0), new rx.ReplaySubject(2), new rx.AsyncSubject()]) {
    const seen = [];
    for (const n of [1, 2, 3]) subject.next(n);
    subject.subscribe((n) => seen.push(n));
    subject.next(4);
    subject.complete();
    subject.unsubscribe();
    try {
      subject.next(5);
    } catch (error) {
      console.log(subject.constructor.name, seen.join(), error.name);
    }
  }
  const subscription = new rx.Subscription(fail("one"));
  subscription.add(fail("two"));
  try {
    subscription.unsubscribe();
  } catch (error) {
    console.log(error.name, error.errors.length);
  }
}

function virtualTime() {
  const operators = [rx.debounceTime(3), rx.throttleTime(4), rx.auditTime(2), rx.delay(5), rx.bufferTime(4)];
  new TestScheduler((actual) => console.log(JSON.stringify(actual))).run(({ cold, expectObservable }) => {
    for (const operator of operators) expectObservable(cold("-a-b----c-d-e--#").pipe(operator)).toBe("");
    expectObservable(cold("a--b--c|").pipe(rx.switchMap((x) => cold("-x-x-|", { x })))).toBe("");
  });
}

async function main() {
  for (const [name, pipeline] of Object.entries(PIPELINES)) {
    const seen = [];
    const ending = await pipeline
      .forEach((value) => seen.push(value))
      .catch((error) => `${error.name}: ${error.message}`);
    console.log(name, JSON.stringify(seen), ending);
  }
  console.log(await rx.firstValueFrom(rx.timer(1)), await rx.lastValueFrom(rx.EMPTY).catch((error) => error.name));
  subjects();
  virtualTime();
  const functions = Object.entries(rx).filter(([, value]) => typeof value === "function");
  console.log(functions.map(([name, value]) => `${name}:${value.name}/${value.length}`).join());
  console.log(JSON.stringify(counts));
}

main();
