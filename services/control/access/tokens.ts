import { sha256 } from '#runtime/secrets';
import type { Database } from '../database/database.js';

/** Bearer tokens, of which only hashes are stored. */
export class Tokens {
  constructor(private readonly database: Database) {}

  /** Replaces the token that had this name. */
  async set(name: string, token: string): Promise<void> {
    const hash = { sha256: sha256(token) };
    await this.database.token.upsert({ where: { name }, create: { name, ...hash }, update: hash });
  }

  /** The name under which the holder's actions are journalled. */
  async holderOf(token: string): Promise<string | undefined> {
    return (await this.database.token.findFirst({ where: { sha256: sha256(token) } }))?.name;
  }
}
