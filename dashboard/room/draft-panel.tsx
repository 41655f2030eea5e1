import { X } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { setDraft } from './room-state';

/** The frame for whatever is being drawn or composed. It takes the focus, so that the keyboard can go on from it. */
export function DraftPanel({ title, children }: { title: string; children: ReactNode }): ReactNode {
  const panel = useRef<HTMLElement>(null);
  useEffect(() => panel.current?.focus(), []);
  return (
    <section ref={panel} className="draft stack" aria-label={title} tabIndex={-1}>
      <div className="heading">
        <h2>{title}</h2>
        <button className="quiet icon" aria-label="Close" onClick={() => setDraft(undefined)}>
          <X />
        </button>
      </div>
      {children}
    </section>
  );
}
