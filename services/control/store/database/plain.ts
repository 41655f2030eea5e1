// Prisma takes longer over a small statement than PostgreSQL does, and waits for each before it sends the next. So
// what runs for every report goes round it.
import pg from 'pg';
import { entryOf } from '#lib/core/maps';
import { Prisma } from './generated/client.js';

/** SQL as text. Prisma's own transaction will do for one, and gives the same types, except that `numeric` is text here. */
export interface PlainTransaction {
  $queryRaw<Rows>(strings: TemplateStringsArray, ...values: unknown[]): Promise<Rows>;
  /** It may resolve before the statement has run. A failure is then that of the next query, or of the commit. */
  $executeRaw(strings: TemplateStringsArray, ...values: unknown[]): Promise<unknown>;
}

/** Milliseconds after which a transaction loses its connection. */
const LONGEST = 300_000;
/**
 * Planning a small statement costs more than running it, so its plan is kept: for so many statements, up to so many
 * bytes of values, and for so many milliseconds, since a plan for an empty table is a bad one for a full table.
 */
const KEPT_PLANS = { statements: 100, bytes: 16_000, milliseconds: 2000 };

const names = new Map<string, string>();
/** When each connection last dropped its plans, or null if it leads to a pooler, where nothing may be kept. */
const plannedAt = new WeakMap<pg.PoolClient, number | null>();

const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, BigInt);

/** Resolves once it has committed. Statements go out together, and only a query waits for its answer. */
export async function transact<T>(
  pool: pg.Pool,
  begin: string,
  work: (tx: PlainTransaction) => Promise<T>,
): Promise<T> {
  const client = await pool.connect();
  const pipeline = new Pipeline(client);
  const timer = setTimeout(() => client.connection.stream.destroy(), LONGEST);
  try {
    await pipeline.begin(begin);
    const result = await work(pipeline);
    await pipeline.send({ text: 'COMMIT' });
    return result;
  } catch (error) {
    await pipeline.send({ text: 'ROLLBACK' }).catch(() => undefined);
    throw error;
  } finally {
    clearTimeout(timer);
    // Closing the connection rolls back whatever a failure has left open.
    client.release(pipeline.failure);
  }
}

class Pipeline implements PlainTransaction {
  /** The first, which later ones only follow from. Nothing is sent after it. */
  failure: Error | undefined;

  constructor(private readonly client: pg.PoolClient) {}

  async begin(text: string): Promise<void> {
    const { client } = this;
    const since = plannedAt.get(client);
    const isStale = typeof since === 'number' && performance.now() - since > KEPT_PLANS.milliseconds;
    if (isStale) plannedAt.set(client, performance.now());
    this.post({ text: isStale ? `${text}; DISCARD PLANS` : text });
    if (since !== undefined) return;
    // A pooler greets us with a process id of its own invention.
    const [{ pid }] = await this.$queryRaw<{ pid: number }[]>`SELECT pg_backend_pid() AS pid`;
    plannedAt.set(client, pid === Reflect.get(client, 'processID') ? performance.now() : null);
  }

  async $queryRaw<Rows>(strings: TemplateStringsArray, ...values: unknown[]): Promise<Rows> {
    return (await this.send(this.statement(strings, values))).rows as Rows;
  }

  $executeRaw(strings: TemplateStringsArray, ...values: unknown[]): Promise<void> {
    return Promise.resolve(this.post(this.statement(strings, values)));
  }

  send(statement: pg.QueryConfig): Promise<pg.QueryResult> {
    return new Promise((resolve, reject) =>
      this.post(statement, (result) =>
        result && !this.failure ? resolve(result) : reject(this.failure ?? new Error('No answer.')),
      ),
    );
  }

  private post(statement: pg.QueryConfig, then?: (result?: pg.QueryResult) => void): void {
    const { client } = this;
    const { stream } = client.connection;
    if (!stream.writableCorked) {
      stream.cork();
      process.nextTick(() => stream.uncork());
    }
    const callback = (error: Error | null, result?: pg.QueryResult): void => {
      this.failure ??= error ?? undefined;
      then?.(result);
    };
    if (this.failure) callback(this.failure);
    else void client.query({ ...statement, callback } as pg.QueryConfig);
  }

  private statement(strings: TemplateStringsArray, given: unknown[]): pg.QueryConfig {
    const { text, values } = Prisma.sql(strings, ...given);
    const bytes = values.reduce<number>((sum, value) => sum + ((value as string | null)?.length ?? 0), 0);
    const isKept =
      typeof plannedAt.get(this.client) === 'number' &&
      bytes <= KEPT_PLANS.bytes &&
      (names.has(text) || names.size < KEPT_PLANS.statements);
    return { text, values, types, name: isKept ? entryOf(names, text, () => `s${names.size}`) : undefined };
  }
}
