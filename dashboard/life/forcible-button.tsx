import { type ReactNode, useState } from 'react';
import { isConflict } from '../session/api';
import { Dialog } from '../ui/dialog';
import { Form } from '../ui/form';

interface Props {
  title: string;
  warning: string;
  action: string;
  /** Once it has been refused for a vehicle that is under way, it is offered again with `force`. */
  act: (force: boolean) => Promise<unknown>;
  children: ReactNode;
}

export function ForcibleButton({ title, warning, action, act, children }: Props): ReactNode {
  const [stage, setStage] = useState<'asking' | 'refused'>();
  const [isForced, setIsForced] = useState(false);
  const close = (): void => (setStage(undefined), setIsForced(false));
  const submit = (): Promise<void> =>
    act(isForced).then(close, (error: unknown) => {
      if (isConflict(error)) setStage('refused');
      throw error;
    });
  return (
    <>
      <button type="button" className="small" onClick={() => setStage('asking')}>
        {children}
      </button>
      {stage && (
        <Dialog title={title} onClose={close}>
          <Form action={action} isDangerous={isForced} onCancel={close} submit={submit}>
            <p>{warning}</p>
            {stage === 'refused' && (
              <label className="row">
                <input
                  type="checkbox"
                  checked={isForced}
                  onChange={({ target }) => setIsForced(target.checked)}
                />
                Do it although a vehicle is under way
              </label>
            )}
          </Form>
        </Dialog>
      )}
    </>
  );
}
