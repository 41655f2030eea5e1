import type { ReactNode } from 'react';

interface Props<Value extends string> {
  label: string;
  showLabel?: boolean;
  value: Value | undefined;
  /** The text for each value. */
  options: Partial<Record<Value, string>>;
  onChange: (value: Value) => void;
  disabled?: boolean;
}

/** One choice among a few. They are buttons, since a radio group would choose at each arrow key. */
export function Segmented<Value extends string>({
  label,
  showLabel,
  value,
  options,
  onChange,
  disabled,
}: Props<Value>): ReactNode {
  const group = (
    <div className="segmented" role="group" aria-label={label}>
      {(Object.keys(options) as Value[]).map((option) => (
        <button
          key={option}
          type="button"
          aria-pressed={option === value}
          disabled={disabled}
          onClick={() => onChange(option)}
        >
          {options[option]}
        </button>
      ))}
    </div>
  );
  if (!showLabel) return group;
  return (
    <div className="labelled">
      <span aria-hidden>{label}</span>
      {group}
    </div>
  );
}
