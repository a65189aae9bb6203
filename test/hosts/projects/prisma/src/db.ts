import { PrismaPg } from "@prisma/adapter-pg";
import { PgTransactionManager } from "heddle/transactions";
import pg from "pg";
import { PrismaClient } from "./generated/client.js";

const settings = { connectionString: process.env.DATABASE_URL, allowExitOnIdle: true };

export const db = new PgTransactionManager(new pg.Pool(settings));

/** Prisma's single statements go through the manager, so they are in the transaction of whoever starts them. */
const pool = Object.assign(new pg.Pool(settings), { query: db.query.bind(db) });

export const prisma = new PrismaClient({ adapter: new PrismaPg(pool) });
