import type { ReactNode } from 'react';
import { QUANTITIES } from '#lib/data/quantities';
import { Form, Labelled, options } from '../ui/form';
import type { CampaignFile } from './campaign-file';
import { Setting } from './setting';
import { reshape, setValue, useSetup } from './setup-state';

const USUAL = [...QUANTITIES.filter(({ imc }) => imc).map(({ name }) => name), 'bathymetry'];
/** By the share of the water that lies below the threshold. */
const AIMS = { 0.5: 'The front that halves the water', 0.9: 'The highest tenth', 0.1: 'The lowest tenth' };

function addField(name: string): void {
  reshape(({ fields }) => {
    if (Object.hasOwn(fields, name)) throw new Error(`There is already a field "${name}".`);
    fields[name] = {};
  });
}

function removeField(name: string): void {
  reshape(({ fields, vehicles = [], simulation }) => {
    Reflect.deleteProperty(fields, name);
    Reflect.deleteProperty(simulation?.truth ?? {}, name);
    for (const vehicle of vehicles) {
      const sensors = vehicle.sensors?.filter((sensor) => sensor !== name);
      vehicle.sensors = sensors?.length ? sensors : undefined;
      if (vehicle.strategy?.field === name) vehicle.strategy.field = undefined;
    }
  });
}

/** What was known of the old quantity says nothing of the new one. */
function replaceField(name: string, other: string): void {
  const { threshold } = useSetup.getState().file?.fields[name] ?? {};
  removeField(name);
  reshape(({ fields }) => void (fields[other] ??= typeof threshold === 'object' ? { threshold } : {}));
}

export function GoalStep({ file: { fields } }: { file: CampaignFile }): ReactNode {
  const isExpert = useSetup((setup) => setup.isExpert);
  const names = Object.keys(fields);
  return (
    <section className="block">
      <h2>1. The goal</h2>
      <div className="columns two">
        <Setting label="Campaign name" at={['name']} kind="text" />
        <Setting label="Description" at={['description']} kind="text" />
      </div>
      {Object.entries(fields).map(([name, field]) => {
        const { threshold } = field;
        const at = ['fields', name, 'threshold'];
        const aim =
          typeof threshold === 'object' ? String(threshold.quantile) : threshold === undefined ? '' : 'value';
        return (
          <div key={name} className="inline-form" role="group" aria-label={name}>
            <Labelled label="Measure">
              <select value={name} onChange={({ target }) => replaceField(name, target.value)}>
                {options([...new Set([name, ...USUAL.filter((each) => !names.includes(each))])])}
              </select>
            </Labelled>
            <Labelled label="Look for">
              <select
                value={aim}
                onChange={({ target: { value } }) =>
                  setValue(at, value === 'value' ? '' : value ? { quantile: Number(value) } : undefined)
                }
              >
                {Object.entries({
                  ...(Number(aim) && { [aim]: `The line with ${100 * Number(aim)}% below it` }),
                  ...AIMS,
                }).map(([value, text]) => (
                  <option key={value} value={value}>
                    {text}
                  </option>
                ))}
                <option value="value">The front at a value</option>
                <option value="">The whole map</option>
              </select>
            </Labelled>
            {aim === 'value' && <Setting label="That value" at={at} whenBlank="" />}
            {names.length > 1 && (
              <button className="small" aria-label={`Remove ${name}`} onClick={() => removeField(name)}>
                Remove
              </button>
            )}
          </div>
        );
      })}
      {isExpert && (
        <Form
          className="inline-form secondary"
          action="Add field"
          submit={({ name }) => addField(name.trim())}
        >
          <Labelled label="Another field, named as its readings are">
            <input name="name" placeholder="temperature" required />
          </Labelled>
        </Form>
      )}
    </section>
  );
}
