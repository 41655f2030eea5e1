// A pooler lends out a connection for one transaction, and a server or a role may have defaults of its own. So no
// setting of a session is relied on: each transaction begins by stating those that it needs.
import pg from 'pg';
import { connectionSettings } from './connection-settings.js';

/**
 * Prisma takes every timestamp for UTC, floats must come back whole, and a backup must read alike anywhere.
 * Compiling a statement takes longer than any of ours gains by it.
 */
const NEEDED = Object.entries({
  timezone: 'UTC',
  datestyle: 'ISO',
  extra_float_digits: '3',
  bytea_output: 'hex',
  standard_conforming_strings: 'on',
  jit: 'off',
});

export interface Session {
  config: pg.ClientConfig;
  /** Where the tables are, or are to be made. */
  schema: string;
  /** The statements that open a transaction. */
  begin: string;
}

/** The client is the caller's to end. */
export async function openSession(url: string): Promise<Session & { client: pg.Client }> {
  const { attempts, parameters } = connectionSettings(url);
  const { client, config } = await connectByAny(attempts);
  try {
    const schema = await findSchema(client, parameters.get('search_path'));
    const settings = new Map([...parameters, ...NEEDED, ['search_path', schema]]);
    const statements = Array.from(
      settings,
      ([name, value]) => `SET LOCAL ${pg.escapeIdentifier(name)} = ${pg.escapeLiteral(value)}`,
    );
    // A writer that has waited for a campaign's lock must see what the last one wrote.
    const begin = ['BEGIN ISOLATION LEVEL READ COMMITTED', ...statements].join('; ');
    return { client, config, schema, begin };
  } catch (error) {
    await client.end();
    throw error;
  }
}

async function connectByAny([config, ...others]: pg.ClientConfig[]): Promise<{
  client: pg.Client;
  config: pg.ClientConfig;
}> {
  // A lost connection also fails the query in hand, which is where it is reported.
  const client = new pg.Client(config).on('error', () => undefined);
  try {
    await client.connect();
    return { client, config };
  } catch (error) {
    await client.end();
    if (others.length === 0 || !mayBeAboutTls(error)) throw error;
    return connectByAny(others).catch((second: unknown) => {
      throw mayBeAboutTls(second) ? error : second;
    });
  }
}

/** 28000 is a refusal by pg_hba.conf, whose lines may ask for TLS or forbid it. */
function mayBeAboutTls(error: unknown): boolean {
  if (error instanceof pg.DatabaseError && error.code === '28000') return true;
  return error instanceof Error && /SSL|TLS/.test(error.message);
}

async function findSchema(client: pg.Client, searchPath: string | undefined): Promise<string> {
  await client.query('BEGIN');
  if (searchPath) await client.query("SELECT set_config('search_path', $1, true)", [searchPath]);
  const { rows } = await client.query<{ schema: string | null; path: string }>(
    `SELECT current_setting('search_path') AS path, coalesce(
       (SELECT nspname FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace
        WHERE pg_class.oid = to_regclass('halocline_migrations')), current_schema())::text AS schema`,
  );
  await client.query('COMMIT');
  const [{ schema, path }] = rows;
  if (schema === null) throw new Error(`its search_path, ${path}, names no schema that this user can use`);
  return schema;
}

type Statement = pg.QueryConfig | string;

/** Prisma's connections. It sends a lone statement to the pool, and a transaction's to a client, after BEGIN. */
export function poolOf({ config, begin }: Session): pg.Pool {
  const pool = new pg.Pool({ ...config, pipeline: true });
  pool.on('connect', (client) => {
    const query = client.query.bind(client) as (statement: Statement) => Promise<pg.QueryResult>;
    client.on('error', () => undefined);
    Object.assign(client, {
      query: (statement: Statement) =>
        query(typeof statement !== 'string' && statement.text === 'BEGIN' ? begin : statement),
    });
  });
  const query = async (statement: Statement): Promise<pg.QueryResult> => {
    const client = await pool.connect();
    // In one write. It costs no further round trip, and a process that is paused cannot be left holding a lock.
    const { stream } = client.connection;
    stream.cork();
    const steps = [begin, statement, 'COMMIT'].map((step) => client.query(step));
    stream.uncork();
    const [, , ending] = await Promise.allSettled(steps);
    client.release(ending.status === 'rejected');
    return (await Promise.all(steps))[1];
  };
  return Object.assign(pool, { query });
}
