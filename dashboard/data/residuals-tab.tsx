import { type ReactNode, useState } from 'react';
import type { ResidualsView } from '#lib/api/analysis-views';
import type { CampaignView } from '#lib/api/views';
import { residualMap } from '#lib/results/figures/maps';
import { residualProfile } from '#lib/results/figures/profiles';
import { request, withQuery } from '../session/api';
import { useHasRole } from '../session/session';
import { usePath } from '../shell/campaign-name';
import { FileButton } from '../ui/files';
import { Labelled, options } from '../ui/form';
import { Loaded } from '../ui/states';
import { type Basis, useAnswer } from './basis';
import { DataTable } from './data-table';
import { Figures } from './figures';

export function ResidualsTab({ basis, campaign }: { basis: Basis; campaign: CampaignView }): ReactNode {
  const path = usePath();
  const mayUpload = useHasRole('operator');
  const [field, setField] = useState(campaign.fields[0].name);
  const [model, setModel] = useState<string>();
  const { prior } = (campaign.document as { fields: Record<string, { prior: unknown }> }).fields[field];
  const hasModel = model !== undefined || Object.hasOwn(Object(prior) as object, 'file');
  const residuals = useAnswer<ResidualsView>(
    hasModel ? withQuery(path('fields', field, 'residuals'), { ...basis, model }) : null,
  );
  const upload = async (file: File): Promise<void> => {
    const name = `ocean-model-${file.name}`;
    await request('PUT', `files/${encodeURIComponent(name)}`, file);
    setModel(name);
    if (name === model) await residuals.mutate();
  };
  return (
    <>
      <div className="inline-form">
        <Labelled label="Field">
          <select value={field} onChange={({ target }) => setField(target.value)}>
            {options(campaign.fields.map(({ name }) => name))}
          </select>
        </Labelled>
        {mayUpload && <FileButton take={upload}>Compare with a file</FileButton>}
      </div>
      {hasModel ? (
        <Loaded resource={residuals}>
          {(view) => (
            <>
              <h2>Measured minus {view.model}</h2>
              <Figures list={[residualMap(view, campaign.area), residualProfile(view)]} />
              <DataTable
                label="Errors by platform"
                headings={['Platform', 'Readings', 'Bias', 'RMSE']}
                rows={view.byPlatform.map(({ platform, count, bias, rmse }) => [
                  platform,
                  count,
                  bias.toPrecision(3),
                  rmse.toPrecision(3),
                ])}
              />
            </>
          )}
        </Loaded>
      ) : (
        <p className="muted">
          The prior of {field} is not an ocean model. An operator can upload one here: NetCDF, a raster or a
          table.
        </p>
      )}
    </>
  );
}
