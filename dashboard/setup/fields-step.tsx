import type { ReactNode } from 'react';
import { FileButton } from '../ui/files';
import { Form, Labelled } from '../ui/form';
import { type CampaignFile, upload } from './campaign-file';
import { Setting } from './setting';
import { reshape } from './setup-state';

function addField(name: string): void {
  reshape(({ fields }) => {
    if (Object.hasOwn(fields, name)) throw new Error(`There is already a field "${name}".`);
    fields[name] = { covariance: 'auto' };
  });
}

function setTuning(name: string, isAuto: boolean): void {
  reshape(({ fields: { [name]: field } }) => {
    field.covariance = isAuto ? 'auto' : { sd: 1, range: { lateral: 500 } };
    field.noise = isAuto || field.likelihood === 'poisson' ? undefined : (field.noise ?? 0.1);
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

export function FieldsStep({ file: { fields } }: { file: CampaignFile }): ReactNode {
  return (
    <section className="block">
      <h2>
        Fields <small>what is mapped</small>
      </h2>
      {Object.entries(fields).map(([name, { prior, covariance = 'auto' }]) => {
        const at = (...key: string[]): string[] => ['fields', name, ...key];
        const source = typeof prior === 'object' && Object.entries<unknown>({ ...prior }).at(0);
        const keys = Object.keys(Object(covariance) as object);
        const isAuto = covariance === 'auto' || keys.includes('auto');
        const isOneKernel = typeof covariance === 'object' && !isAuto && !keys.includes('sum');
        return (
          <fieldset key={name} className="stack">
            <legend>{name}</legend>
            <div className="columns">
              <Setting
                label="Prior"
                at={at('prior')}
                placeholder={
                  source
                    ? String(source[0] === 'file' ? source[1] : `A ${source[0]}`)
                    : 'Unknown, or a number'
                }
              />
              <Setting label="Threshold" at={at('threshold')} placeholder="None" />
              {isOneKernel && (
                <>
                  <Setting label="Standard deviation" at={at('covariance', 'sd')} />
                  <Setting label="Sensor noise" at={at('noise')} />
                  <Setting label="Lateral range (m)" at={at('covariance', 'range', 'lateral')} />
                  <Setting
                    label="Depth range (m)"
                    at={at('covariance', 'range', 'depth')}
                    placeholder="No decay"
                  />
                </>
              )}
            </div>
            <div className="heading">
              <small className="grow">
                {isAuto
                  ? 'The model tunes itself to the readings.'
                  : 'The model keeps the parameters that it is given.'}
              </small>
              <button className="small" onClick={() => setTuning(name, !isAuto)}>
                {isAuto ? 'Give parameters' : 'Let it tune itself'}
              </button>
            </div>
            <div className="heading">
              <FileButton
                take={(chosen) =>
                  upload(chosen).then((reference) =>
                    reshape((file) => void (file.fields[name].prior = reference)),
                  )
                }
              >
                Upload a prior
              </FileButton>
              <button className="small" aria-label={`Remove ${name}`} onClick={() => removeField(name)}>
                Remove
              </button>
            </div>
          </fieldset>
        );
      })}
      <Form className="inline-form secondary" action="Add field" submit={({ name }) => addField(name.trim())}>
        <Labelled label="Another field, named as its readings are">
          <input name="name" placeholder="temperature" required />
        </Labelled>
      </Form>
    </section>
  );
}
