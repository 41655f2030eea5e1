import useSWR, { type SWRConfiguration, type SWRResponse } from 'swr';
import { get, list } from './api';

/** What a GET answers, cached by path. A null path asks for nothing. */
export function useResource<T>(
  path: string | null,
  options?: SWRConfiguration<T, Error>,
): SWRResponse<T, Error> {
  return useSWR<T, Error>(path, get, options);
}

export function useList<Item>(
  path: string | null,
  options?: SWRConfiguration<Item[], Error>,
): SWRResponse<Item[], Error> {
  return useSWR<Item[], Error>(path && ['list', path], () => list<Item>(path ?? ''), options);
}
