import { Upload } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { messageOf } from '#lib/core/input-error';
import { toast } from './toasts';

export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function FileButton({
  take,
  children,
}: {
  take: (file: File) => Promise<void>;
  children: string;
}): ReactNode {
  const [isBusy, setIsBusy] = useState(false);
  return (
    <label className="button" aria-busy={isBusy}>
      <Upload /> {children}
      <input
        type="file"
        className="unseen"
        onChange={({ target }) => {
          const file = target.files?.item(0);
          if (!file) return;
          setIsBusy(true);
          void take(file)
            .catch((error: unknown) => toast(`${file.name}: ${messageOf(error)}`, true))
            .finally(() => {
              // So that the same file can be chosen again once it is mended.
              target.value = '';
              setIsBusy(false);
            });
        }}
      />
    </label>
  );
}
