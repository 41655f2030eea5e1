import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';

interface Toast {
  text: string;
  isFailure: boolean;
}

const useToasts = create<{ toasts: Toast[] }>(() => ({ toasts: [] }));

function dismiss(gone: Toast): void {
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter((other) => other !== gone) }));
}

/** A failure stays until it is dismissed. */
export function toast(text: string, isFailure = false): void {
  const made = { text, isFailure };
  useToasts.setState(({ toasts }) => ({
    toasts: [...toasts.filter((other) => other.text !== text).slice(-2), made],
  }));
  if (!isFailure) setTimeout(() => dismiss(made), 5000);
}

export function Toasts(): ReactNode {
  const { toasts } = useToasts();
  return (
    <section className="toasts" aria-label="Messages" aria-live="polite">
      {toasts.map((each) => (
        <div key={each.text} className={`note ${each.isFailure ? 'critical' : 'good'}`}>
          <span>{each.text}</span>
          <button className="quiet icon" aria-label="Dismiss" onClick={() => dismiss(each)}>
            <X />
          </button>
        </div>
      ))}
    </section>
  );
}
