import { Transactional } from "heddle/transactions";
import { db, prisma } from "./db.js";

class Watched {
  add(name: string) {
    return prisma.user.create({ data: { name } });
  }
  find(name: string) {
    return prisma.user.findUnique({ where: { name } });
  }
}

class Guarded {
  @Transactional() add(name: string) {
    return prisma.user.create({ data: { name } });
  }
  @Transactional({ readOnly: true }) addReadOnly(name: string): Promise<unknown> {
    return prisma.user.create({ data: { name } });
  }
  @Transactional() clear() {
    return prisma.user.deleteMany();
  }
}

const [watched, guarded] = [new Watched(), new Guarded()];

async function showUsers(): Promise<void> {
  const { rows } = await db.query<{ name: string }>('SELECT name FROM "User" ORDER BY name');
  console.log("users:", rows.map(({ name }) => name).join());
}

async function showRefusal<T extends Promise<unknown>>(query: T, use: (query: T) => unknown): Promise<void> {
  try {
    await use(query);
  } catch (error) {
    console.log(String(error));
  }
  await query.catch(() => undefined);
}

const scenes: Record<string, () => Promise<unknown>> = {
  async lazy() {
    const adding = watched.add("Bob");
    await showUsers();
    await Promise.all([adding, adding.catch(console.log), adding.finally(() => undefined)]);
  },
  fluent: async () => await watched.find("Ann").posts(),
  async batch() {
    await prisma.$transaction([watched.add("Bob"), watched.add("Cy")]);
    await prisma.$transaction([watched.add("Dee"), watched.add("Ann")]).catch(() => undefined);
  },
  async transactional() {
    await guarded.add("Bob");
    await guarded.addReadOnly("Cy").catch((error) => console.log(/read-only/.exec(String(error))?.[0]));
  },
  async refused() {
    await showRefusal(guarded.add("Bob"), (query) => query.posts());
    await showRefusal(guarded.clear(), (query) => prisma.$transaction([query]));
  },
};

await db.query(`
  DROP TABLE IF EXISTS "User", "Post";
  CREATE TABLE "User" (name text PRIMARY KEY);
  CREATE TABLE "Post" (name text PRIMARY KEY, "authorName" text);
  INSERT INTO "User" VALUES ('Ann');
  INSERT INTO "Post" VALUES ('Hello', 'Ann')`);
await scenes[process.argv[2]]();
await showUsers();
