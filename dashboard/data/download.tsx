import { Download as Icon, LoaderCircle } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { send } from '../session/api';
import { ActionButton } from '../ui/action-button';
import { saveFile } from '../ui/files';

/** A link could not carry the token, so the file is fetched and then saved. */
export function Download({ path, children }: { path: string; children: string }): ReactNode {
  const [isBusy, setIsBusy] = useState(false);
  const save = async (): Promise<void> => {
    setIsBusy(true);
    const response = await send('GET', path);
    const name = /filename\*=UTF-8''(.+)/.exec(response.headers.get('content-disposition') ?? '')?.[1];
    saveFile(decodeURIComponent(name ?? 'halocline'), await response.blob());
  };
  return (
    <ActionButton act={() => save().finally(() => setIsBusy(false))}>
      {isBusy ? <LoaderCircle className="spin" /> : <Icon />} {children}
    </ActionButton>
  );
}
