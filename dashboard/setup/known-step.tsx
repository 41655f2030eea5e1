import type { ReactNode } from 'react';
import { FileButton } from '../ui/files';
import { type CampaignFile, upload } from './campaign-file';
import { Setting } from './setting';
import { reshape, useSetup } from './setup-state';

type FieldFile = CampaignFile['fields'][string];

function setTuning(name: string, isAuto: boolean): void {
  reshape(({ fields: { [name]: field } }) => {
    field.covariance = isAuto ? 'auto' : { sd: 1, range: { lateral: 500 } };
    field.noise = isAuto || field.likelihood === 'poisson' ? undefined : (field.noise ?? 0.1);
  });
}

function setPrior(name: string, change: (prior: FieldFile['prior']) => FieldFile['prior']): void {
  reshape(({ fields: { [name]: field } }) => void (field.prior = change(field.prior)));
}

function castsIn(prior: FieldFile['prior']): { file: string }[] {
  return typeof prior === 'object' && 'readings' in prior ? prior.readings : [];
}

function sourceOf(prior: FieldFile['prior']): string | undefined {
  if (typeof prior !== 'object') return undefined;
  if ('readings' in prior) return `Readings in ${prior.readings.map(({ file }) => file).join(', ')}`;
  return 'file' in prior ? prior.file : `A ${Object.keys(prior)[0]}`;
}

/** Each field's prior, in a newcomer's words. */
export function KnownStep({ file: { fields } }: { file: CampaignFile }): ReactNode {
  const isExpert = useSetup((setup) => setup.isExpert);
  return (
    <section className="block">
      <h2>
        4. What is known <small>if anything</small>
      </h2>
      {Object.entries(fields).map(([name, field]) => {
        const source = sourceOf(field.prior);
        return (
          <fieldset key={name} className="stack">
            <legend>{name}</legend>
            {source ? (
              <div className="heading">
                <span className="grow">{source}</span>
                <button
                  className="small"
                  aria-label={`Remove what is known of ${name}`}
                  onClick={() => setPrior(name, () => undefined)}
                >
                  Remove
                </button>
              </div>
            ) : (
              <Setting label="Usual value" at={['fields', name, 'prior']} placeholder="Unknown" />
            )}
            <div className="row">
              <FileButton
                take={(chosen) => upload(chosen).then((reference) => setPrior(name, () => reference))}
              >
                Upload a forecast
              </FileButton>
              <FileButton
                isSeveral
                take={(chosen) =>
                  upload(chosen).then((reference) =>
                    setPrior(name, (prior) => ({
                      readings: [...castsIn(prior).filter(({ file }) => file !== reference.file), reference],
                    })),
                  )
                }
              >
                Add casts
              </FileButton>
            </div>
            {isExpert && <Parameters name={name} field={field} />}
          </fieldset>
        );
      })}
    </section>
  );
}

function Parameters({ name, field: { covariance = 'auto' } }: { name: string; field: FieldFile }): ReactNode {
  const at = (...key: string[]): string[] => ['fields', name, ...key];
  const keys = Object.keys(Object(covariance) as object);
  const isAuto = covariance === 'auto' || keys.includes('auto');
  return (
    <>
      {typeof covariance === 'object' && !isAuto && !keys.includes('sum') && (
        <div className="columns">
          <Setting label="Standard deviation" at={at('covariance', 'sd')} />
          <Setting label="Sensor noise" at={at('noise')} />
          <Setting label="Lateral range (m)" at={at('covariance', 'range', 'lateral')} />
          <Setting label="Depth range (m)" at={at('covariance', 'range', 'depth')} placeholder="No decay" />
        </div>
      )}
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
    </>
  );
}
