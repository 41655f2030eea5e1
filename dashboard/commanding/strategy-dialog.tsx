import { type ReactNode, useState } from 'react';
import { usePicture } from '../live/store';
import { request } from '../session/api';
import type { CampaignFile } from '../setup/campaign-file';
import { originOf, plainOptions, useStrategies } from '../setup/vehicle-schema';
import { usePath } from '../shell/campaign-name';
import { Dialog } from '../ui/dialog';
import { Form, Labelled, options } from '../ui/form';
import { Loaded } from '../ui/states';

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
          const schema = strategies.get(name) ?? {};
          const inputs = plainOptions(schema).flatMap((option) => {
            const value = Reflect.get(kept, option.key) as string | number | boolean | object | undefined;
            const choices = option.key === 'field' ? fields.map((field) => field.name) : option.choices;
            return typeof value === 'object' ? [] : [{ ...option, choices, value: String(value ?? '') }];
          });
          const save = async (values: Record<string, string>): Promise<void> => {
            const given = inputs.map(({ key, read }) => [key, read(values[key])] as const);
            await request('PUT', path('vehicles', vehicle, 'strategy'), {
              ...kept,
              ...Object.fromEntries(given),
              name,
            });
            onClose();
          };
          return (
            <Form action="Change strategy" submit={save} onCancel={onClose}>
              <Labelled label="Strategy" hint={originOf(schema)}>
                <select value={name} onChange={({ target }) => setChosen(target.value)}>
                  {options([...strategies.keys()])}
                </select>
              </Labelled>
              <div key={name} className="columns two">
                {inputs.map(({ key, label, choices, hint, blank, isNumber, value }) => (
                  <Labelled key={key} label={label} hint={hint}>
                    {choices ? (
                      <select name={key} defaultValue={value}>
                        <option value="">{blank}</option>
                        {options(choices)}
                      </select>
                    ) : (
                      <input
                        name={key}
                        type={isNumber ? 'number' : 'text'}
                        step="any"
                        placeholder={blank}
                        defaultValue={value}
                      />
                    )}
                  </Labelled>
                ))}
              </div>
              <p className="muted">
                Its running plan goes on, and its next one follows the new strategy. Links stay up.
              </p>
            </Form>
          );
        }}
      </Loaded>
    </Dialog>
  );
}
