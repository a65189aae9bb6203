// What a statement does to the transaction that it is sent in, by its first words.

export type Database = "postgres" | "mysql" | "sqlite" | "other";

/** By what a library calls its driver, dialect or provider. */
export function databaseNamed(name: string): Database {
  if (/postgres|^pg/i.test(name)) return "postgres";
  if (/mysql|mariadb|singlestore/i.test(name)) return "mysql";
  return /sqlite|sqljs|libsql/i.test(name) ? "sqlite" : "other";
}

/** From the mildest. `mayCommit` runs code that we cannot see, and `control` begins or ends a transaction. */
const EFFECTS = ["read", "write", "other", "mayCommit", "commits", "control"] as const;
export type Effect = (typeof EFFECTS)[number];

const COMMENT = String.raw`/\*[^]*?\*/`;
const quoted = (mark: string): string => `${mark}[^${mark}]*${mark}`;
const escaped = (mark: string): string =>
  String.raw`${mark}[^${mark}\\]*(?:(?:\\[^]|${mark}${mark})[^${mark}\\]*)*${mark}`;
const anyOf = (...patterns: string[]): RegExp => new RegExp(patterns.join("|"), "g");
const STANDARD = [String.raw`--[^\n]*`, COMMENT, quoted("'"), quoted('"')];

/** Comments, strings and quoted names. What they hold is text, whatever it looks like. */
const TEXT: Record<Database, RegExp> = {
  postgres: anyOf(String.raw`\b[eE]${escaped("'")}`, ...STANDARD, String.raw`(?<![\w$])(\$(?!\d)\w*\$)[^]*?\1`),
  // MySQL runs what is in /*! … */.
  mysql: anyOf(String.raw`(?:--\s|#)[^\n]*|/\*M?!\d*`, COMMENT, escaped("'"), escaped('"'), quoted("`")),
  sqlite: anyOf(...STANDARD, quoted("`"), String.raw`\[[^\]]*\]`),
  other: anyOf(...STANDARD),
};

const READ = /^\(*\s*(SELECT|SHOW|VALUES|TABLE|DESC|DESCRIBE)\b/;
const WRITE = /^(INSERT|UPDATE|DELETE|REPLACE|MERGE)\b/;
const CONTROL =
  /^(BEGIN|START TRANSACTION|COMMIT|END|ABORT|ROLLBACK(?!( WORK| TRANSACTION)? TO\b)|PREPARE TRANSACTION)\b/;
/** Elsewhere BEGIN and END may enclose a block. */
const CONTROL_ELSEWHERE = /^(COMMIT|ROLLBACK)( WORK| TRAN| TRANSACTION)?$/;
const COMMITS_IN_MYSQL = new RegExp(
  String.raw`^((CREATE|DROP)(?!( OR REPLACE)? TEMPORARY| PREPARE)|ALTER|RENAME|TRUNCATE|GRANT|REVOKE|LOCK TABLES?|` +
    String.raw`(ANALYZE|CHECK|OPTIMIZE|REPAIR|IMPORT)( \w+)? TABLES?|(CACHE|LOAD) INDEX|FLUSH|RESET(?! PERSIST)|(UN)?INSTALL|` +
    String.raw`START|STOP|CHANGE|XA|SET (PASSWORD|DEFAULT ROLE)|SET\b.*(?<!(?<!@)@)\bAUTOCOMMIT)\b`,
);

/** Each statement in `sql`, in capitals, with single spaces and without its text. */
export function statementsIn(sql: string, database: Database): string[] {
  const code = sql.replace(TEXT[database], " ").toUpperCase();
  // The body of a trigger or a function has semicolons, and an END, of its own.
  const flat = code.replace(/\bCREATE\b[^;]*\b(TRIGGER|FUNCTION|PROCEDURE)\b[^;]*\bBEGIN\b[^]*?;\s*END\b/g, "CREATE");
  return flat
    .split(";")
    .map((each) => each.trim().replace(/\s+/g, " "))
    .filter(Boolean);
}

function effectOfOne(statement: string, database: Database): Effect {
  if (READ.test(statement)) return "read";
  if (WRITE.test(statement)) return "write";
  if (statement.startsWith("WITH"))
    return /\b(INSERT|(?<!FOR )UPDATE|DELETE|MERGE)\b/.test(statement) ? "write" : "read";
  if ((database === "other" ? CONTROL_ELSEWHERE : CONTROL).test(statement)) return "control";
  if (database !== "mysql") return "other";
  if (COMMITS_IN_MYSQL.test(statement)) return "commits";
  return /^(CALL|EXECUTE)\b/.test(statement) ? "mayCommit" : "other";
}

/** `sql` is undefined where the library writes the statement out of our sight. */
export function effectOf(sql: string | undefined, database: Database): Effect {
  if (sql === undefined) return "write";
  const plain = sql.includes(";") ? undefined : /^\s*(?:(select)|insert|update|delete)\b/i.exec(sql);
  if (plain) return plain[1] ? "read" : "write";
  const effects = new Set(statementsIn(sql, database).map((each) => effectOfOne(each, database)));
  return EFFECTS.findLast((effect) => effects.has(effect)) ?? "read";
}
