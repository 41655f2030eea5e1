import { X } from 'lucide-react';
import { type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { Form } from './form';

/** A modal dialog, open for as long as it is rendered. Focus starts on Close, so that Enter confirms nothing. */
export function Dialog({
  title,
  onClose,
  isWide,
  children,
}: {
  title: string;
  onClose: () => void;
  isWide?: boolean;
  children: ReactNode;
}): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    return () => (opener instanceof HTMLElement ? opener.focus() : undefined);
  }, []);
  return (
    <dialog ref={dialog} className={isWide ? 'card wide' : 'card'} aria-labelledby={id} onClose={onClose}>
      <div className="heading">
        <h2 id={id}>{title}</h2>
        <button type="button" className="quiet icon" aria-label="Close" onClick={onClose}>
          <X />
        </button>
      </div>
      {children}
    </dialog>
  );
}

interface GuardedProps {
  title: string;
  /** What will happen. */
  warning: ReactNode;
  action: string;
  act: () => Promise<unknown>;
  label?: string;
  className?: string;
  disabled?: boolean;
  children: ReactNode;
}

/** A button whose action needs one more press. */
export function GuardedButton({
  title,
  warning,
  action,
  act,
  label,
  className = 'danger',
  disabled,
  children,
}: GuardedProps): ReactNode {
  const [isOpen, setIsOpen] = useState(false);
  const close = (): void => setIsOpen(false);
  return (
    <>
      <button
        type="button"
        className={className}
        aria-label={label}
        disabled={disabled}
        onClick={() => setIsOpen(true)}
      >
        {children}
      </button>
      {isOpen && (
        <Dialog title={title} onClose={close}>
          <Form action={action} isDangerous onCancel={close} submit={() => act().then(close)}>
            <p>{warning}</p>
          </Form>
        </Dialog>
      )}
    </>
  );
}
