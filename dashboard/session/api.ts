import type { Page } from '#lib/api/views';
import { endSession, useSession } from './session';

class ApiError extends Error {
  constructor(
    /** 0 if there was no answer. */
    readonly status: number,
    detail: string,
  ) {
    super(detail);
  }
}

export function isConflict(error: unknown): boolean {
  return error instanceof ApiError && error.status === 409;
}

export function authorization(): Record<string, string> {
  const { token } = useSession.getState();
  return token ? { authorization: `Bearer ${token}` } : {};
}

/** A request under /api/v1 as the signed-in user. A body is sent as JSON, unless it is a file. */
export async function send(method: string, path: string, body?: object): Promise<Response> {
  const isJson = body !== undefined && !(body instanceof Blob);
  const { token } = useSession.getState();
  const response = await fetch(`/api/v1/${path}`, {
    method,
    headers: {
      ...authorization(),
      ...(body && { 'content-type': isJson ? 'application/json' : 'application/octet-stream' }),
    },
    body: isJson ? JSON.stringify(body) : body,
  }).catch(() => {
    const doubt = method === 'GET' ? '' : ' Check whether this took effect before you try again.';
    throw new ApiError(0, `The server did not answer.${doubt}`);
  });
  if (response.ok) return response;
  if (response.status === 401 && token && token === useSession.getState().token)
    endSession('Your session has ended, or that link is no longer valid. Sign in again.');
  const problem = (await response.json().catch(() => ({}))) as { detail?: string };
  throw new ApiError(response.status, problem.detail ?? `The server answered ${response.status}.`);
}

export async function request<T>(method: string, path: string, body?: object): Promise<T> {
  const response = await send(method, path, body);
  return (response.status === 204 ? undefined : await response.json()) as T;
}

export function get<T>(path: string): Promise<T> {
  return request('GET', path);
}

/** Every page of a list. */
export async function list<Item>(path: string): Promise<Item[]> {
  let items: Item[] = [];
  for (let cursor: string | null | undefined; cursor !== null;) {
    const page: Page<Item> = await get(withQuery(path, { cursor }));
    [items, cursor] = [items.concat(page.items), page.next];
  }
  return items;
}

export function campaignPath(...parts: string[]): string {
  return ['campaigns', ...parts.map(encodeURIComponent)].join('/');
}

/** Values that are undefined are left out. */
export function withQuery(path: string, values: Record<string, string | number | undefined>): string {
  const given = Object.entries(values).flatMap(([key, value]) =>
    value === undefined ? [] : [[key, String(value)]],
  );
  return given.length === 0
    ? path
    : `${path}${path.includes('?') ? '&' : '?'}${new URLSearchParams(given).toString()}`;
}
