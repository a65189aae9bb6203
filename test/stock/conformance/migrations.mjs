// Each library's migrator, which runs DDL in a transaction of its own. Each runs `ddl`, and then adds the item "a".
import fs from "node:fs";
import path from "node:path";
import { readMigrationFiles } from "drizzle-orm/migrator";
import { Migrator, sql } from "kysely";
import { MigrationExecutor } from "typeorm";
import { scratchFolder } from "../../support/project.mjs";

const INSERT = "INSERT INTO items VALUES ('a')";

export const MIGRATIONS = {
  async drizzle(db, name, ddl) {
    const config = { migrationsFolder: scratchFolder("migrations"), migrationsTable: `${name}_log` };
    const write = (file, text) => fs.writeFileSync(path.join(config.migrationsFolder, file), text);
    fs.mkdirSync(path.join(config.migrationsFolder, "meta"));
    write("meta/_journal.json", JSON.stringify({ entries: [{ tag: "one", when: 1, breakpoints: true }] }));
    write("one.sql", `${ddl}--> statement-breakpoint${INSERT}`);
    if (db.resultKind) await (await import("drizzle-orm/libsql/migrator")).migrate(db, config);
    else await db.dialect.migrate(readMigrationFiles(config), db.session, config);
  },

  async kysely(db, name, ddl) {
    const up = async (on) => (await sql.raw(ddl).execute(on), sql.raw(INSERT).execute(on));
    const provider = { getMigrations: async () => ({ [name]: { up } }) };
    const { error } = await new Migrator({ db, provider }).migrateToLatest();
    if (error) throw error;
  },

  async knex(db, name) {
    const up = async (on) => {
      await on.schema.createTable(name, (table) => (table.integer("n"), table.integer("passing")));
      await on.schema.alterTable(name, (table) => table.dropColumn("passing"));
      await on.raw(INSERT);
    };
    const getMigration = async () => ({ up, down: async () => undefined });
    const migrationSource = { getMigrations: async () => [name], getMigrationName: String, getMigration };
    await db.migrate.latest({ migrationSource });
  },

  async typeorm(db, name, ddl) {
    db.migrations.push({ name: `${name}1700000000000`, up: async (on) => (await on.query(ddl), on.query(INSERT)) });
    await new MigrationExecutor(db).executePendingMigrations();
  },
};
