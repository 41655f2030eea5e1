import { type ComponentProps, type ReactNode, useState } from 'react';
import { messageOf } from '#lib/core/input-error';
import { toast } from './toasts';

/** A button that cannot be pressed again while its action runs, and that says why the action failed. */
export function ActionButton({
  act,
  ...props
}: ComponentProps<'button'> & { act: () => Promise<unknown> }): ReactNode {
  const [isBusy, setIsBusy] = useState(false);
  const run = (): void => {
    if (isBusy) return;
    setIsBusy(true);
    void act()
      .catch((error: unknown) => toast(messageOf(error), true))
      .finally(() => setIsBusy(false));
  };
  return <button type="button" {...props} aria-busy={isBusy} onClick={run} />;
}
