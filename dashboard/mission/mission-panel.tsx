import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CampaignView } from '#lib/api/views';
import { withUnit } from '#lib/core/units';
import { useMayAct } from '../commanding/authority';
import { CampaignLife } from '../life/campaign-life';
import { usePicture } from '../live/store';
import { legBetween } from '../map/geometry';
import { setDraft } from '../room/room-state';
import { type CampaignFile, downloadCampaign } from '../setup/campaign-file';
import { ActionButton } from '../ui/action-button';
import { Form, Labelled } from '../ui/form';
import { useChange } from './change-settings';

const LIMITS: Record<keyof CampaignView['alarms'], string> = {
  overdue: 'Silence (s)',
  overdueRemote: 'By satellite or HTTP (s)',
  battery: 'Battery left (%)',
  batteryHome: 'Go home at a battery of (%)',
  budget: 'Budget left (%)',
};

export function MissionPanel(): ReactNode {
  const campaign = usePicture((picture) => picture.campaign);
  const { name, description, warnings, fields, alarms, revision } = campaign;
  const document = campaign.document as CampaignFile;
  const mayAct = useMayAct();
  const { propose, dialog } = useChange();
  const numbers = (values: Record<string, string>): object =>
    Object.fromEntries(Object.entries(values).map(([key, text]) => [key, text === '' ? null : Number(text)]));
  // A box that is left blank must not take away a threshold that is given as a share.
  const changed = (values: Record<string, string>): Record<string, string> =>
    Object.fromEntries(
      fields.flatMap((field) =>
        values[field.name] === String(field.threshold ?? '') ? [] : [[field.name, values[field.name]]],
      ),
    );
  const keepOut = document.area.keepOut ?? [];
  const inputs = (
    rows: [key: string, label: string, value: number | null, blank?: string | number | null][],
    isRequired: boolean,
  ): ReactNode => (
    <div className="columns two">
      {rows.map(([key, label, value, blank]) => (
        <Labelled key={`${key}/${value ?? ''}`} label={label}>
          <input
            name={key}
            type="number"
            step="any"
            placeholder={String(blank ?? 'None')}
            defaultValue={value ?? ''}
            required={isRequired}
            readOnly={!mayAct}
          />
        </Labelled>
      ))}
    </div>
  );
  return (
    <>
      <section className="block">
        <h2>{name}</h2>
        {description && <p>{description}</p>}
        <CampaignLife />
        {warnings.map((warning) => (
          <p key={warning} className="note warning">
            {warning}
          </p>
        ))}
        <ActionButton act={() => downloadCampaign(document)}>
          <Download /> Download the campaign file
        </ActionButton>
      </section>
      <section className="block">
        <div className="heading">
          <h2>Keep-outs</h2>
          {mayAct && (
            <button className="small" onClick={() => setDraft({ tool: 'keep-out', revision, points: [] })}>
              Draw a keep-out
            </button>
          )}
        </div>
        {keepOut.length === 0 && <small>There are none.</small>}
        {keepOut.map((polygon, k) => {
          // A file may hold several, which shifts the numbers of those after it.
          const number =
            Array.isArray(polygon) &&
            campaign.area.keepOut.findIndex(([first]) => legBetween(first, polygon[0]).metres < 0.1) + 1;
          const title = Array.isArray(polygon) ? `Keep-out ${number || k + 1}` : polygon.file;
          return (
            <div key={k} className="row">
              <span className="grow">{title}</span>
              {mayAct && Array.isArray(polygon) && (
                <button
                  className="small"
                  aria-label={`Edit ${title}`}
                  onClick={() =>
                    setDraft({
                      tool: 'keep-out',
                      revision,
                      replaces: k,
                      points: polygon.map((corner) => ({ ...corner, depth: 0 })),
                    })
                  }
                >
                  Edit
                </button>
              )}
              {mayAct && (
                <button
                  className="danger small"
                  aria-label={`Remove ${title}`}
                  onClick={() =>
                    propose(
                      `Remove ${title}?`,
                      { keepOut: keepOut.toSpliced(k, 1) },
                      'Vehicles may then be sent through that water.',
                    )
                  }
                >
                  Remove
                </button>
              )}
            </div>
          );
        })}
      </section>
      <Form
        className="block secondary"
        action="Set thresholds"
        disabled={!mayAct}
        submit={(values) => propose('Set the thresholds?', { thresholds: numbers(changed(values)) })}
      >
        <h2>Thresholds</h2>
        {inputs(
          fields.map((field) => [
            field.name,
            withUnit(field.name, field.unit),
            field.threshold,
            field.quantile && `${100 * field.quantile}% below`,
          ]),
          false,
        )}
      </Form>
      <Form
        className="block secondary"
        action="Set alarm limits"
        disabled={!mayAct}
        submit={(values) =>
          propose('Set the alarm limits?', { alarms: { ...document.alarms, ...numbers(values) } })
        }
      >
        <h2>Alarm limits</h2>
        {inputs(
          (Object.keys(LIMITS) as (keyof typeof LIMITS)[]).map((key) => [key, LIMITS[key], alarms[key]]),
          true,
        )}
      </Form>
      {dialog}
    </>
  );
}
