import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { InputError, messageOf, underlyingError } from '#lib/core/input-error';
import { readEnvironment } from '#runtime/service/environment';
import { isInUse } from '#runtime/system/data-directory';
import { readIfExists } from '#runtime/system/files';

export interface ConnectOptions {
  url?: string;
  data?: string;
  campaign?: string;
}

const TIMEOUT = 120_000;

export class NotRunning extends InputError {}

/** The REST API of a running Halocline. */
export class ControlClient {
  private constructor(
    readonly origin: string,
    private readonly token: string,
    /** The campaign that its sign-in link names. */
    readonly campaign: string | undefined,
  ) {}

  /** To the given address, or else to the `up` that runs on a data folder. */
  static async connect({ url, data, campaign }: ConnectOptions): Promise<ControlClient> {
    const env = readEnvironment();
    const link = url ?? (await runningLink(data ?? env.HALOCLINE_DATA, campaign));
    if (!/^https?:\/\//.test(link) || !URL.canParse(link))
      throw new InputError('--url must start with http:// or https://.');
    const { origin, hash } = new URL(link);
    const parts = new URLSearchParams(hash.slice(1));
    const token = parts.get('token') ?? env.HALOCLINE_ADMIN_TOKEN;
    if (!token)
      throw new InputError(
        'There is no token. Give the whole sign-in link as --url, or set HALOCLINE_ADMIN_TOKEN.',
      );
    return new ControlClient(origin, token, campaign ?? parts.get('campaign') ?? undefined);
  }

  /** The campaign that was named, or else the only one. */
  async campaignName(): Promise<string> {
    if (this.campaign) return this.campaign;
    const names = (await this.request<{ items: { name: string }[] }>('GET', 'campaigns')).items.map(
      ({ name }) => name,
    );
    if (names.length === 1) return names[0];
    throw new InputError(
      `There are ${names.length} campaigns. Name one with --campaign: ${names.join(', ')}`,
    );
  }

  async request<Answer>(method: string, path: string, body?: object): Promise<Answer> {
    const response = await this.open(method, path, body, AbortSignal.timeout(TIMEOUT));
    return (response.status === 204 ? undefined : await response.json().catch(this.noAnswer)) as Answer;
  }

  /** A successful answer, whose body is yet to be read. Bytes are sent as they are, and anything else as JSON. */
  async open(method: string, path: string, body?: object, signal?: AbortSignal): Promise<Response> {
    const isRaw = body instanceof Uint8Array;
    const response = await fetch(`${this.origin}/api/v1/${path}`, {
      method,
      headers: {
        authorization: `Bearer ${this.token}`,
        ...(body && { 'content-type': isRaw ? 'application/octet-stream' : 'application/json' }),
      },
      body: isRaw ? body : body && JSON.stringify(body),
      signal,
    }).catch(this.noAnswer);
    if (response.ok) return response;
    const problem: unknown = await response.json().catch(this.noAnswer);
    throw new InputError(
      String(Reflect.get(Object(problem), 'detail') ?? `${this.origin} answered ${response.status}.`),
    );
  }

  private readonly noAnswer = (error: unknown): never => {
    const cause = messageOf(underlyingError(error));
    throw new InputError(`Halocline does not answer at ${this.origin} (${cause}). Check that it is running.`);
  };
}

async function runningLink(data: string | undefined, campaign: string | undefined): Promise<string> {
  const running: { folder: string; link: string }[] = [];
  for (const folder of data ? [data] : await usualFolders()) {
    const link = await readIfExists(join(folder, 'sign-in-link')).catch(() => undefined);
    // After a kill the link remains, and another program may have the port.
    if (link && (await isInUse(folder))) running.push({ folder, link });
  }
  const named = running.filter(
    ({ link }) => campaign && link.includes(`campaign=${encodeURIComponent(campaign)}&`),
  );
  // A campaign's own folder may be the one that is stopped.
  const isStopped =
    !data &&
    (await usualFolders()).some(
      (folder) => basename(folder) === campaign && !running.some((each) => each.folder === folder),
    );
  const matches = named.length > 0 || isStopped ? named : running;
  if (matches.length === 1) return matches[0].link.trim();
  if (matches.length > 1)
    throw new InputError(
      `Halocline is running in ${matches.map(({ folder }) => folder).join(' and ')}. Choose one with --data.`,
    );
  throw new NotRunning(
    `Halocline is not running on ${data ?? './halocline-data'}. Start "halocline up CAMPAIGN" first, or name its folder with --data, or its sign-in link with --url.`,
  );
}

export async function usualFolders(): Promise<string[]> {
  const folders = [join('halocline-data', 'demo')];
  for (const parent of ['campaigns', 'rehearsals'].map((kind) => join('halocline-data', kind)))
    for (const name of await readdir(parent).catch(() => [])) folders.push(join(parent, name));
  return folders;
}
