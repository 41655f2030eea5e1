import type { Page } from '#lib/api/views';

export class ApiError extends Error {
  constructor(
    readonly status: number,
    detail: string,
  ) {
    super(detail);
  }
}

/** The REST API, as one signed-in user. */
export class Api {
  constructor(readonly token: string) {}

  async request<T>(path: string, method = 'GET', body?: unknown): Promise<T> {
    const headers = {
      authorization: `Bearer ${this.token}`,
      ...(body ? { 'content-type': 'application/json' } : {}),
    };
    const response = await fetch(`/api/v1/${path}`, {
      method,
      headers,
      body: body ? JSON.stringify(body) : undefined,
    }).catch(() => {
      throw new ApiError(0, 'The server cannot be reached.');
    });
    if (response.ok) return (await response.json()) as T;
    const problem = (await response.json().catch(() => ({}))) as { detail?: string };
    throw new ApiError(response.status, problem.detail ?? `The server answered ${response.status}.`);
  }

  async list<Item>(path: string): Promise<Item[]> {
    let items: Item[] = [];
    for (let cursor: string | null = ''; cursor !== null;) {
      const page: Page<Item> = await this.request(
        `${path}?limit=10000${cursor && `&cursor=${encodeURIComponent(cursor)}`}`,
      );
      [items, cursor] = [items.concat(page.items), page.next];
    }
    return items;
  }
}

export function campaignPath(...parts: string[]): string {
  return ['campaigns', ...parts.map(encodeURIComponent)].join('/');
}

export function describe(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
