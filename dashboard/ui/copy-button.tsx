import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { ActionButton } from './action-button';
import { toast } from './toasts';

/** Browsers offer the clipboard only over HTTPS or on this machine. */
export function CopyButton({ label, text }: { label: string; text: string }): ReactNode {
  if (!isSecureContext) return null;
  return (
    <ActionButton
      className="quiet icon"
      aria-label={label}
      act={() => navigator.clipboard.writeText(text).then(() => toast('Copied.'))}
    >
      <Copy />
    </ActionButton>
  );
}
