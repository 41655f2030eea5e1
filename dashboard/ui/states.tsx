import { CircleAlert, LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

export function Loading({ children = 'Loading…' }: { children?: ReactNode }): ReactNode {
  return (
    <div className="state" role="status">
      <LoaderCircle className="spin" />
      <p>{children}</p>
    </div>
  );
}

export function Empty({
  Icon,
  title,
  children,
}: {
  Icon: LucideIcon;
  title: string;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="state">
      <Icon />
      <strong>{title}</strong>
      {children}
    </div>
  );
}

export function Failure({ error, retry }: { error: Error | string; retry?: () => unknown }): ReactNode {
  return (
    <div className="state failure" role="alert">
      <CircleAlert />
      <p>{error instanceof Error ? error.message : error}</p>
      {retry && <button onClick={() => void retry()}>Try again</button>}
    </div>
  );
}

/** Shows `children` with a resource's data once there is some. */
export function Loaded<T>({
  resource: { data, error },
  children,
}: {
  resource: { data: T | undefined; error: Error | undefined };
  children: (data: T) => ReactNode;
}): ReactNode {
  if (data !== undefined) return children(data);
  return error ? <Failure error={error} /> : <Loading />;
}
