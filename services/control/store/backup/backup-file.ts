// A backup is gzipped text: a JSON header, and then each table in PostgreSQL's COPY format. END follows each part.
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { z } from 'zod';
import { InputError, messageOf } from '#lib/core/input-error';
import { errorCode } from '#runtime/system/files';
import { knownMigrations } from '../database/migrate.js';

export const FORMAT = 1;
/** COPY doubles a backslash, so no row holds this. */
export const END = Buffer.from('\n\\.\n');
const START = Buffer.from('{"halocline":');

const headerSchema = z.object({
  halocline: z.number().describe('The format of this file'),
  time: z.string(),
  migrations: z.array(z.string()),
  campaigns: z.array(z.string()),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
});
export type Header = z.infer<typeof headerSchema>;

/** Reads a backup's parts in turn, in constant memory. */
export class BackupFile {
  private readonly chunks: AsyncIterator<Buffer, undefined>;
  private held: Buffer = Buffer.alloc(0);

  constructor(private readonly path: string) {
    this.chunks = pipeline(createReadStream(path), createGunzip(), () => undefined)[Symbol.asyncIterator]();
  }

  /** Refuses one that a newer version wrote. */
  async header(): Promise<Header> {
    while (this.held.length < START.length && (await this.more()));
    if (!this.held.subarray(0, START.length).equals(START)) throw this.foreign();
    const text = (await buffer(this.part())).toString();
    const format = Number.parseInt(text.slice(START.length));
    if (format > FORMAT) throw this.newer(`its format is ${format}`);
    const header = await Promise.resolve(text)
      .then((json) => headerSchema.parse(JSON.parse(json)))
      .catch(() => Promise.reject(this.damaged('its header cannot be read')));
    const known = await knownMigrations();
    const unknown = header.migrations.find((name) => !known.includes(name));
    if (unknown) throw this.newer(`it has ${unknown}`);
    return header;
  }

  async *part(): AsyncGenerator<Buffer> {
    for (let end = this.held.indexOf(END); end < 0; end = this.held.indexOf(END)) {
      // The last few bytes may be the start of END.
      if (this.held.length > END.length) yield this.take(this.held.length - END.length);
      if (!(await this.more())) throw this.damaged('it ends too soon');
    }
    const last = this.take(this.held.indexOf(END) + END.length).subarray(0, -END.length);
    if (last.length > 0) yield last;
  }

  /** Only at the end does gzip's checksum vouch for what came before. */
  async finish(): Promise<void> {
    while (await this.more()) this.take(this.held.length);
  }

  private take(length: number): Buffer {
    const taken = this.held.subarray(0, length);
    this.held = this.held.subarray(length);
    return taken;
  }

  private async more(): Promise<boolean> {
    const { value } = await this.chunks.next().catch((error: unknown) => {
      if (!String(errorCode(error)).startsWith('Z_'))
        throw new InputError(`Cannot read ${this.path} (${messageOf(error)}).`);
      throw messageOf(error).includes('header') ? this.foreign() : this.damaged(messageOf(error));
    });
    if (value) this.held = Buffer.concat([this.held, value]);
    return value !== undefined;
  }

  private foreign(): InputError {
    return new InputError(`${this.path} is not a Halocline backup. "halocline backup" makes one.`);
  }

  private damaged(cause: string): InputError {
    return new InputError(`${this.path} is damaged (${cause}), so nothing was restored. Use another copy.`);
  }

  private newer(sign: string): InputError {
    return new InputError(
      `${this.path} was written by a newer Halocline (${sign}), so nothing was restored. Upgrade Halocline.`,
    );
  }
}
