import type { ReactNode } from 'react';

interface SpeedSelectProps {
  label: string;
  /** Multiples of real time. */
  speeds: readonly number[];
  value: number;
  onChange: (speed: number) => void;
}

export function SpeedSelect({ label, speeds, value, onChange }: SpeedSelectProps): ReactNode {
  return (
    <select aria-label={label} value={value} onChange={({ target }) => onChange(Number(target.value))}>
      {speeds.map((speed) => (
        <option key={speed} value={speed}>
          ×{speed}
        </option>
      ))}
    </select>
  );
}
