// A program with a shared cache, for the tests of stores.
export const CACHED_SHOP = {
  "src/main.ts": `
    import { Advisor, Aspect, useAspect } from "heddle";
    import { Cacheable, CacheEvict, CacheInterceptor, type CacheOptions } from "heddle/interceptors";
    import { createCache } from "cache-manager";
    import { Keyv } from "keyv";
    import { LRUCache } from "lru-cache";
    @Aspect() export class Caching {
      @Advisor("@annotation(Cacheable) || @annotation(CacheEvict)") cache: CacheInterceptor;
      constructor(options?: CacheOptions) { this.cache = new CacheInterceptor({ shared: true, ...options }); }
    }
    export function configure(options?: CacheOptions) { useAspect(new Caching(options)); }
    export const typeChecks = (): CacheOptions[] =>
      [{ store: new Keyv() }, { store: createCache() }, { store: new Map() }, { store: new LRUCache({ max: 1 }) },
       { store: { get: (key) => key, set: (key, entry, ttl) => [key, entry.expires, ttl?.toFixed()] } }];
    export class User {
      hash = "secret";
      constructor(readonly version: unknown, readonly joined = new Date(0)) {}
      toJSON() { return { version: this.version }; }
    }
    export class Shop {
      loads = 0;
      constructor(public read: (id: unknown) => unknown) {}
      @Cacheable({ name: "users", ttl: 60_000.5 }) async find(id: unknown) { this.loads++; return new User(await this.read(id)); }
      @Cacheable({ name: "users" }) count() { return 1; }
      @CacheEvict({ name: "users", key: (id: string) => id }) async change(id: unknown, write?: () => unknown) { await write?.(); }
      @CacheEvict({ name: "users" }) async reload() {}
      @CacheEvict({ name: "users" }) forget() {}
    }`,
};
