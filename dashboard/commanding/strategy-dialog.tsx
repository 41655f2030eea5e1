import { type ReactNode, useState } from 'react';
import { capitalised } from '../format/quantities';
import { usePicture } from '../live/store';
import { request } from '../session/api';
import { useResource } from '../session/use-resource';
import type { CampaignFile } from '../setup/campaign-file';
import { usePath } from '../shell/campaign-name';
import { Dialog } from '../ui/dialog';
import { Form, Labelled, options } from '../ui/form';
import { Loaded } from '../ui/states';

/** As much of JSON Schema as the form needs. */
interface Schema {
  type?: string;
  const?: string;
  enum?: string[];
  description?: string;
  required?: string[];
  properties?: Record<string, Schema | undefined>;
  items?: Schema;
  oneOf?: Schema[];
  anyOf?: Schema[];
}

/** The strategies that need nothing but a name, from the server's own schema, so that a new one appears by itself. */
export function useStrategies(): { data: Map<string, Schema> | undefined; error: Error | undefined } {
  const { data, error } = useResource<Schema>('campaign.schema.json', { revalidateIfStale: false });
  const all = data?.properties?.vehicles?.items?.properties?.strategy?.oneOf;
  const simple = all?.filter(({ required = [] }) => required.length <= 1);
  return {
    error,
    data: simple && new Map(simple.map((schema) => [schema.properties?.name?.const ?? '', schema])),
  };
}

export function StrategyDialog({ vehicle, onClose }: { vehicle: string; onClose: () => void }): ReactNode {
  const path = usePath();
  const { document, fields } = usePicture(({ campaign }) => campaign);
  const inUse = usePicture(({ vehicles }) => vehicles.find(({ name }) => name === vehicle)?.strategy);
  const current: Record<string, unknown> =
    (document as CampaignFile).vehicles?.find(({ name }) => name === vehicle)?.strategy ?? {};
  const [chosen, setChosen] = useState(inUse ?? '');
  return (
    <Dialog title={`The strategy of ${vehicle}`} onClose={onClose}>
      <Loaded resource={useStrategies()}>
        {(strategies) => {
          const name = strategies.has(chosen) ? chosen : [...strategies.keys()][0];
          const kept = name === current.name ? current : { field: current.field };
          const inputs = Object.entries(strategies.get(name)?.properties ?? {}).flatMap(([key, schema]) => {
            const choices =
              key === 'field'
                ? fields.map((field) => field.name)
                : (schema?.enum ?? schema?.anyOf?.find((form) => form.enum)?.enum);
            const value: unknown = Reflect.get(kept, key);
            const isPlain =
              typeof value !== 'object' && (choices ?? ['number', 'integer'].includes(schema?.type ?? ''));
            return isPlain
              ? [{ key, choices, hint: schema?.description, value: value as string | number | undefined }]
              : [];
          });
          const save = async (values: Record<string, string>): Promise<void> => {
            const given = inputs.map(
              ({ key, choices }) =>
                [key, values[key] === '' ? undefined : choices ? values[key] : Number(values[key])] as const,
            );
            await request('PUT', path('vehicles', vehicle, 'strategy'), {
              ...kept,
              ...Object.fromEntries(given),
              name,
            });
            onClose();
          };
          return (
            <Form action="Change strategy" submit={save} onCancel={onClose}>
              <Labelled label="Strategy">
                <select value={name} onChange={({ target }) => setChosen(target.value)}>
                  {options([...strategies.keys()])}
                </select>
              </Labelled>
              <div key={name} className="columns two">
                {inputs.map(({ key, choices, hint, value }) => (
                  <Labelled key={key} label={capitalised(key)} hint={hint}>
                    {choices ? (
                      <select name={key} defaultValue={value}>
                        <option value="">Default</option>
                        {options(choices)}
                      </select>
                    ) : (
                      <input name={key} type="number" step="any" placeholder="Default" defaultValue={value} />
                    )}
                  </Labelled>
                ))}
              </div>
              <p className="muted">
                Running plans go on. Commands not yet sent, to any vehicle, are cancelled, and links
                reconnect.
              </p>
            </Form>
          );
        }}
      </Loaded>
    </Dialog>
  );
}
