import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { ToolButton } from '../map/map-buttons';
import { Labelled, options } from '../ui/form';
import type { CampaignFile } from './campaign-file';
import { VEHICLES } from './goals';
import { LinkSettings } from './link-settings';
import { PluginSettings } from './plugin-settings';
import { Setting } from './setting';
import { type Key, reshape, setValue, useSetup } from './setup-state';
import { type Schema, useForms, useStrategies } from './vehicle-schema';

type Vehicle = NonNullable<CampaignFile['vehicles']>[number];
type Link = NonNullable<Vehicle['link']>;

function addVehicle(usual: Vehicle): void {
  reshape((file) => {
    const vehicles = (file.vehicles ??= []);
    let number = 1;
    while (vehicles.some(({ name }) => name === `${usual.name}-${number}`)) number++;
    vehicles.push({ ...structuredClone(usual), name: `${usual.name}-${number}` });
  });
}

function changeLinks(index: number, change: (links: Link[]) => Link[]): void {
  reshape(({ vehicles = [] }) => {
    const { link, links = link ? [link] : [] } = vehicles[index];
    const changed = change(links);
    Object.assign(vehicles[index], { link: undefined, links: changed.length > 0 ? changed : undefined });
  });
}

export function VehiclesStep({ file: { vehicles = [] } }: { file: CampaignFile }): ReactNode {
  const schemas = useStrategies().data;
  const strategies = [...(schemas?.keys() ?? ['lookahead'])];
  const kinds = useForms('link', 'type').data ?? new Map<string, Schema>();
  const isExpert = useSetup((setup) => setup.isExpert);
  return (
    <section className="block">
      <h2>3. The vehicles</h2>
      {vehicles.map(({ name, link, links, strategy }, index) => {
        const at = (...key: Key): Key => ['vehicles', index, ...key];
        const chosen = strategy?.name ?? strategies[0];
        return (
          <fieldset key={index} className="stack">
            <legend>{typeof name === 'string' ? name : 'Unnamed'}</legend>
            <div className="columns">
              <Setting label="Name" at={at('name')} kind="text" />
              <Setting label="Speed (m/s)" at={at('speed')} />
              <Setting label="Budget (m)" at={at('budget', 'distance')} />
              <Setting label="Control" at={at('control')} choices={['approve', 'auto', 'manual']} />
              {isExpert && <Setting label="Kind" at={at('kind')} choices={['auv', 'asv']} />}
              {isExpert && (
                <Labelled label="Strategy">
                  <select
                    value={chosen}
                    onChange={({ target }) =>
                      setValue(at('strategy'), { name: target.value, field: strategy?.field })
                    }
                  >
                    {options([...new Set([...strategies, chosen])])}
                  </select>
                </Labelled>
              )}
            </div>
            {isExpert && <PluginSettings key={chosen} schema={schemas?.get(chosen)} at={at('strategy')} />}
            <div className="columns two">
              <Setting label="Start" at={at('start')} kind="position" placeholder="At the north end" />
              <Setting
                label="End"
                at={at('end')}
                kind="position"
                placeholder="Wherever it is"
                hint="A position, or the word start."
              />
            </div>
            {(links ?? (link ? [link] : [])).map(({ type }, k) => {
              const of = (key: string): Key => (links ? at('links', k, key) : at('link', key));
              return (
                <div key={k} className="inline-form link">
                  <Labelled label={`Link ${k + 1}`}>
                    <select
                      value={type}
                      onChange={({ target }) =>
                        changeLinks(index, (all) => all.with(k, { type: target.value }))
                      }
                    >
                      {options([...new Set([...kinds.keys(), type])])}
                    </select>
                  </Labelled>
                  <LinkSettings key={type} schema={kinds.get(type)} at={of} />
                  <ToolButton
                    Icon={X}
                    title={`Remove link ${k + 1}`}
                    onClick={() => changeLinks(index, (all) => all.toSpliced(k, 1))}
                  />
                </div>
              );
            })}
            <div className="heading">
              <button
                className="small"
                disabled={kinds.size === 0}
                onClick={() => changeLinks(index, (all) => [...all, { type: [...kinds.keys()][0] }])}
              >
                Add link
              </button>
              <button
                className="small"
                onClick={() => reshape((file) => void file.vehicles?.splice(index, 1))}
              >
                Remove vehicle
              </button>
            </div>
          </fieldset>
        );
      })}
      <div className="row">
        <button onClick={() => addVehicle(VEHICLES.auv)}>
          <Plus /> Add an AUV
        </button>
        <button onClick={() => addVehicle(VEHICLES.boat)}>
          <Plus /> Add a boat
        </button>
      </div>
    </section>
  );
}
