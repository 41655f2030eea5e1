import type { ReactNode } from 'react';
import { Setting } from './setting';
import type { Key } from './setup-state';
import type { Schema } from './vehicle-schema';

/** The keys of a link that have a title. The rest are for the file. */
export function LinkSettings({
  schema,
  at,
}: {
  schema: Schema | undefined;
  at: (key: string) => Key;
}): ReactNode {
  return Object.entries(schema?.properties ?? {}).map(
    ([key, setting]) =>
      setting?.title && (
        <Setting
          key={key}
          label={setting.title}
          at={at(key)}
          kind={setting.type === 'integer' || setting.type === 'number' ? 'number' : 'text'}
          placeholder={setting.default === undefined ? undefined : 'Usual'}
        />
      ),
  );
}
