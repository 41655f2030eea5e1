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
  isSeveral,
  children,
}: {
  take: (file: File) => Promise<void>;
  /** They are taken one after another. */
  isSeveral?: boolean;
  children: string;
}): ReactNode {
  const [isBusy, setIsBusy] = useState(false);
  const takeAll = async (input: HTMLInputElement): Promise<void> => {
    setIsBusy(true);
    for (const file of Array.from(input.files ?? []))
      await take(file).catch((error: unknown) => toast(`${file.name}: ${messageOf(error)}`, true));
    // So that the same file can be chosen again once it is mended.
    input.value = '';
    setIsBusy(false);
  };
  return (
    <label className="button" aria-busy={isBusy}>
      <Upload /> {children}
      <input
        type="file"
        className="unseen"
        multiple={isSeveral}
        onChange={({ target }) => void takeAll(target)}
      />
    </label>
  );
}
