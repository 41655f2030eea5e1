import type { Person } from '#lib/api/people';
import { now } from '#runtime/service/clock';
import { sha256 } from '#runtime/system/secrets';
import type { Database } from '#services/control/store/database/database';

/** Bearer tokens, of which only hashes are stored: API tokens, and users' sessions. */
export class Tokens {
  private known = new Map<string, Person & { until: number }>();

  private readonly lent = new Map<string, Person>();

  constructor(private readonly database: Database) {}

  /** Admits a token in this process alone. */
  lend(token: string, holder: Person): void {
    this.lent.set(sha256(token), holder);
  }

  /** Reads every token that holds now, for `lastHolderOf`. */
  async remember(): Promise<void> {
    const rows = await this.database.$queryRaw<(Person & { sha256: string; until: number | null })[]>`
      SELECT sha256, name, role, NULL::float8 AS until FROM tokens
      UNION ALL
      SELECT sha256, name, role, extract(epoch FROM expires_at)::float8 FROM sessions JOIN users ON name = user_name
      WHERE expires_at > now()`;
    this.known = new Map(
      rows.map(({ sha256: hash, name, role, until }) => [hash, { name, role, until: until ?? Infinity }]),
    );
  }

  /** As the database last said. */
  lastHolderOf(token: string): Person | undefined {
    const holder = this.known.get(sha256(token));
    return holder && holder.until > now() ? holder : undefined;
  }

  /** Replaces the admin token that had this name. */
  async set(name: string, token: string): Promise<void> {
    const values = { sha256: sha256(token), role: 'admin' };
    await this.database.token.upsert({ where: { name }, create: { name, ...values }, update: values });
  }

  /** The name is the one under which the holder's actions are journalled. */
  async holderOf(token: string): Promise<Person | undefined> {
    return this.lent.get(sha256(token)) ?? (await this.holdersOf([token])).get(token);
  }

  async holdersOf(tokens: readonly string[]): Promise<Map<string, Person>> {
    const byHash = new Map(tokens.map((token) => [sha256(token), token]));
    const hashes = [...byHash.keys()];
    const rows = await this.database.$queryRaw<(Person & { sha256: string })[]>`
      SELECT sha256, name, role FROM tokens WHERE sha256 = ANY(${hashes})
      UNION ALL
      SELECT sha256, name, role FROM sessions JOIN users ON name = user_name
      WHERE sha256 = ANY(${hashes}) AND expires_at > now()`;
    return new Map(rows.map(({ sha256: hash, ...holder }) => [byHash.get(hash) ?? '', holder]));
  }
}
