import type { ReactNode } from 'react';
import { CopyButton } from '../ui/copy-button';

export interface Made {
  name: string;
  token: string;
}

export function Secret({ made }: { made: Made | undefined }): ReactNode {
  if (!made) return null;
  return (
    <div className="note good" role="status">
      The token of {made.name} is shown only this once.
      <div className="heading">
        <code className="grow">{made.token}</code>
        <CopyButton label="Copy the token" text={made.token} />
      </div>
    </div>
  );
}
