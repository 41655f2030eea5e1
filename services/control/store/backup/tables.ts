import pg from 'pg';

export interface Table {
  name: string;
  columns: string[];
  /** Those that the database numbers. */
  counters: string[];
}

/** What running services keep for themselves, or can rebuild. */
const TRANSIENT = ['halocline_migrations', 'leases', 'replicas', 'sessions', 'snapshots'];

/** The lasting tables of the current schema, each after those that it refers to. A new table needs no listing here. */
export async function lastingTables(client: pg.ClientBase): Promise<Table[]> {
  const { rows } = await client.query<Table & { parents: string[] }>(
    `SELECT relname::text AS name,
       array(SELECT attname::text FROM pg_attribute
             WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum) AS columns,
       array(SELECT attname::text FROM pg_attribute WHERE attrelid = c.oid AND attidentity <> '') AS counters,
       array(SELECT p.relname::text FROM pg_constraint JOIN pg_class p ON p.oid = confrelid
             WHERE conrelid = c.oid AND confrelid <> c.oid) AS parents
     FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
     WHERE nspname = current_schema() AND relkind = 'r' AND relname <> ALL($1) ORDER BY relname`,
    [TRANSIENT],
  );
  const depth = (name: string): number =>
    1 + Math.max(0, ...(rows.find((table) => table.name === name)?.parents.map(depth) ?? []));
  return rows.sort((a, b) => depth(a.name) - depth(b.name));
}

export function listOf(columns: readonly string[]): string {
  return columns.map((column) => pg.escapeIdentifier(column)).join(', ');
}
