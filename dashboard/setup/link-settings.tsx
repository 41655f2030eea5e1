import type { ReactNode } from 'react';
import { useResource } from '../session/use-resource';
import { Setting } from './setting';
import type { Key } from './setup-state';

/** As much of JSON Schema as the form needs. */
interface Schema {
  type?: string;
  const?: string;
  title?: string;
  default?: unknown;
  properties?: Record<string, Schema | undefined>;
  items?: Schema;
  oneOf?: Schema[];
}

/** From the server's own schema, so that a new kind appears by itself. */
export function useLinkKinds(): Map<string, Schema> {
  const { data } = useResource<Schema>('campaign.schema.json', { revalidateIfStale: false });
  const kinds = data?.properties?.vehicles?.items?.properties?.link?.oneOf ?? [];
  return new Map(kinds.map((schema) => [schema.properties?.type?.const ?? '', schema]));
}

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
