import { createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { MAX_FILE_BYTES } from '#lib/campaign/campaign-files';
import { checkLimit } from '#lib/data/formats/limits';
import { InputError, messageOf } from '#lib/core/input-error';
import { Teardown } from '#runtime/service/teardown';
import { errorCode } from '#runtime/system/files';
import { type ConnectOptions, ControlClient, NotRunning } from './control-client.js';
import { fileSource } from './file-source.js';

export type Query = Record<string, string | string[] | undefined>;

export interface BasisOptions extends ConnectOptions {
  platform?: string[];
  sortie?: string;
  from?: string;
  to?: string;
  positions?: string;
}

/** The options whose parameters have other names. */
const OPTIONS: Partial<Record<string, string>> = { model: 'ocean-model', lat: 'point', lon: 'point' };

/** One campaign's queries, with the server's complaints put in the terms of the command line. */
export class DataClient {
  private constructor(
    private readonly client: ControlClient,
    readonly campaign: string,
  ) {}

  static async connect(options: ConnectOptions): Promise<DataClient> {
    const client = await ControlClient.connect(options);
    return new DataClient(client, await client.campaignName());
  }

  /** As `connect`. If nothing is running, the data is opened for as long as `work` takes, and no link is started. */
  static async use<T>(options: ConnectOptions, work: (client: DataClient) => Promise<T>): Promise<T> {
    const teardown = new Teardown();
    try {
      const client = await DataClient.connect(options).catch(async (error: unknown) => {
        if (!(error instanceof NotRunning)) throw error;
        const { openStopped } = await import('./reading-room.js');
        return DataClient.connect({ ...options, url: await openStopped(options, teardown) });
      });
      return await work(client);
    } finally {
      await teardown.close();
    }
  }

  /** For an answer with no content. */
  async send(path: string, query: Query, method: string): Promise<void> {
    await this.open(method, path, query);
  }

  async json<Answer>(path: string, query: Query = {}, method = 'GET', body?: object): Promise<Answer> {
    return (await (await this.open(method, path, query, body)).json()) as Answer;
  }

  /** To a file, which appears only once it is whole, or else to stdout. */
  async download(output: string | undefined, path: string, query: Query, body?: object): Promise<void> {
    const isPlain = output !== undefined && ((await stat(output).catch(() => undefined))?.isFile() ?? true);
    const partial = isPlain ? `${output}.partial` : output;
    const response = await this.open(body ? 'POST' : 'GET', path, query, body);
    const source = response.body ? Readable.fromWeb(response.body) : Readable.from([]);
    try {
      await pipeline(source, partial === undefined ? process.stdout : createWriteStream(partial), {
        end: partial !== undefined,
      });
      if (isPlain) await rename(`${output}.partial`, output);
    } catch (error) {
      if (isPlain) await rm(`${output}.partial`, { force: true }).catch(() => undefined);
      if (errorCode(error) === 'EPIPE') return;
      throw new InputError(
        error instanceof TypeError
          ? "The download broke off, and is not complete. The server's log has the cause. Try again."
          : `Cannot write ${output ?? 'the output'} (${messageOf(error)}). Choose another --output.`,
      );
    }
    if (isPlain) console.error(`Wrote ${output}, ${(await stat(output)).size.toLocaleString('en')} bytes.`);
  }

  /** Resolves to the name by which queries know it. */
  async uploadModel(path: string | undefined): Promise<string | undefined> {
    // Apart from the files that campaigns name, which it must not replace.
    return path === undefined ? undefined : this.upload(path, `ocean-model-${basename(path)}`);
  }

  async upload(path: string, name: string): Promise<string> {
    const source = fileSource(path);
    checkLimit(path, source.size, MAX_FILE_BYTES, 'bytes', 'Cut it to the area, or gzip it.');
    await this.client.open('PUT', `files/${encodeURIComponent(name)}`, source.read(0, source.size));
    return name;
  }

  private async open(method: string, path: string, query: Query, body?: object): Promise<Response> {
    const pairs = Object.entries(query).flatMap(([key, given = []]) =>
      [given].flat().map((value) => [key, value] as [string, string]),
    );
    const search = new URLSearchParams(pairs).toString();
    try {
      return await this.client.open(
        method,
        `campaigns/${encodeURIComponent(this.campaign)}/${path}?${search}`,
        body,
      );
    } catch (error) {
      const option = (name: string): string =>
        `--${OPTIONS[name] ?? name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
      throw new InputError(messageOf(error).replace(/^[a-z]\w*(?=(\[\d+\])?: )/gm, option));
    }
  }
}

export function basisOf({ platform, sortie, from, to, positions }: BasisOptions): Query {
  return { platform, sortie, from, to, positions };
}
