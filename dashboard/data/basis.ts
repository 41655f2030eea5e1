import type { SWRResponse } from 'swr';
import { useResource } from '../session/use-resource';

export type Query = Record<string, string | number | undefined>;

/** The platform, times and positions that every tab keeps to. */
export type Basis = Partial<Record<'platform' | 'sortie' | 'from' | 'to' | 'positions', string>>;

/** A form's values as a query. Its times are UTC, as all others in the control room. */
export function toQuery(values: Record<string, string>): Record<string, string> {
  const given = Object.entries(values).filter(([, value]) => value.trim());
  const isTime = (key: string): boolean => ['from', 'to', 'time'].includes(key);
  return Object.fromEntries(given.map(([key, value]) => [key, isTime(key) ? `${value}Z` : value]));
}

/** These answers are costly, and one that was refused will be again, so nothing asks twice by itself. */
export function useAnswer<Answer>(path: string | null): SWRResponse<Answer, Error> {
  return useResource<Answer>(path, { shouldRetryOnError: false, revalidateOnReconnect: false });
}
