import { cloneElement, type ReactElement, type ReactNode, useId, useState } from 'react';
import { messageOf } from '#lib/core/input-error';

interface FormProps {
  /** The submit button's text. */
  action: string;
  /** Gets the value of each named control. What it throws is shown, and what was typed stays. */
  submit: (values: Record<string, string>, form: HTMLFormElement) => unknown;
  className?: string;
  isDangerous?: boolean;
  disabled?: boolean;
  onCancel?: () => void;
  children?: ReactNode;
}

export function Form({
  action,
  submit,
  className = 'stack',
  isDangerous,
  disabled,
  onCancel,
  children,
}: FormProps): ReactNode {
  const [state, setState] = useState<{ isBusy?: boolean; failure?: string }>({});
  const run = async (form: HTMLFormElement): Promise<void> => {
    setState({ isBusy: true });
    try {
      await submit(Object.fromEntries(new FormData(form)) as Record<string, string>, form);
      setState({});
    } catch (error) {
      setState({ failure: messageOf(error) });
    }
  };
  return (
    <form
      className={className}
      onSubmit={(event) => {
        event.preventDefault();
        if (!state.isBusy && !disabled) void run(event.currentTarget);
      }}
    >
      {children}
      <div className="row actions">
        {onCancel && (
          <button type="button" onClick={onCancel}>
            Cancel
          </button>
        )}
        <button
          className={isDangerous ? 'danger solid' : 'primary'}
          disabled={disabled}
          aria-busy={state.isBusy}
        >
          {action}
        </button>
      </div>
      {state.failure && (
        <p role="alert" className="note critical">
          {state.failure}
        </p>
      )}
    </form>
  );
}

/** One control with its label, and perhaps a hint. */
export function Labelled({
  label,
  hint,
  children,
}: {
  label: string;
  hint?: string;
  children: ReactElement<{ id?: string; 'aria-describedby'?: string }>;
}): ReactNode {
  const id = useId();
  return (
    <div className="labelled">
      <label htmlFor={id}>{label}</label>
      {cloneElement(children, { id, 'aria-describedby': hint && `${id}-hint` })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

/** The options of a select, each its own value, spaces and all. */
export function options(values: readonly string[]): ReactNode {
  return values.map((value) => (
    <option key={value} value={value}>
      {value}
    </option>
  ));
}
