// React's own `lazy` is not used, since Suspense shows what has loaded up to 300 ms late.
import { type ComponentType, type ReactNode, useEffect, useSyncExternalStore } from 'react';
import { Loading } from './states';

/** Milliseconds. */
const RETRY = 2000;

const loaders: (() => void)[] = [];

/** Fetches all code that has been put off, so that it is there if the server should go away. */
export function loadTheRest(): void {
  for (const load of loaders) load();
}

/** Gives a hook for code that is fetched when it is first needed, or else by `loadTheRest`. */
export function later<Module>(fetchIt: () => Promise<Module>): (isNeeded?: boolean) => Module | undefined {
  const listeners = new Set<() => void>();
  let module: Module | undefined;
  let isAsked = false;
  const attempt = (): void =>
    void fetchIt().then(
      (fetched) => {
        module = fetched;
        for (const listener of listeners) listener();
      },
      () => setTimeout(attempt, RETRY),
    );
  const load = (): void => {
    if (!isAsked) attempt();
    isAsked = true;
  };
  const subscribe = (listener: () => void): (() => void) => {
    listeners.add(listener);
    return () => void listeners.delete(listener);
  };
  loaders.push(load);
  return function useModule(isNeeded = true) {
    useEffect(() => (isNeeded ? load() : undefined), [isNeeded]);
    return useSyncExternalStore(
      subscribe,
      () => module,
      () => undefined,
    );
  };
}

/** A component whose code comes `later`. */
export function laterPart<Props extends object>(
  fetchIt: () => Promise<ComponentType<Props>>,
  meanwhile: ReactNode = <Loading />,
): (props: Props) => ReactNode {
  const useModule = later(async () => ({ Part: await fetchIt() }));
  return function Later(props) {
    const module = useModule();
    return module ? <module.Part {...props} /> : meanwhile;
  };
}
