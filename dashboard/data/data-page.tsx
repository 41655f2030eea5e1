import { Database } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { useSWRConfig } from 'swr';
import type { SeriesView } from '#lib/api/data-views';
import type { SortieView } from '#lib/api/life-views';
import type { CampaignView } from '#lib/api/views';
import { dateTime } from '../format/time';
import { withQuery } from '../session/api';
import { useList, useResource } from '../session/use-resource';
import type { CampaignFile } from '../setup/campaign-file';
import { useCampaignName, usePath } from '../shell/campaign-name';
import { Form, Labelled, options } from '../ui/form';
import { Segmented } from '../ui/segmented';
import { Empty, Loaded } from '../ui/states';
import { type Basis, toQuery } from './basis';
import { ComparisonsTab } from './comparisons-tab';
import { Download } from './download';
import { CampaignPalette } from './figures';
import { ImportButton } from './import-dialog';
import { ModelTab } from './model-tab';
import { ReadingsTab } from './readings-tab';
import { ResidualsTab } from './residuals-tab';
import { TracksTab } from './tracks-tab';

const TABS = {
  readings: 'Readings',
  model: 'Model',
  comparisons: 'Platforms',
  residuals: 'Ocean model',
  tracks: 'Tracks',
};

export function DataPage(): ReactNode {
  const [name, path] = [useCampaignName(), usePath()];
  const campaign = useResource<CampaignView>(name ? path() : null);
  const series = useList<SeriesView>(name ? path('observations', 'series') : null, {
    refreshInterval: (known) => (known?.length ? 0 : 5000),
  });
  const { mutate } = useSWRConfig();
  const refresh = (): void => void mutate(() => true);
  if (!name || series.data?.length === 0)
    return (
      <main className="page grow">
        <Empty Icon={Database} title="There are no readings yet">
          They appear here as vehicles report, and as files are imported.
          {name && <ImportButton onDone={refresh} />}
        </Empty>
      </main>
    );
  return (
    <Loaded resource={campaign}>
      {(view) => (
        <Loaded resource={series}>{(all) => <Tabs campaign={view} series={all} onImport={refresh} />}</Loaded>
      )}
    </Loaded>
  );
}

function Tabs({
  campaign,
  series,
  onImport,
}: {
  campaign: CampaignView;
  series: SeriesView[];
  onImport: () => void;
}): ReactNode {
  const path = usePath();
  const [tab, setTab] = useState<keyof typeof TABS>('readings');
  const [basis, setBasis] = useState<Basis>({});
  const palette = useMemo(
    () => ({
      vehicles: (campaign.document as CampaignFile).vehicles?.map(({ name }) => name) ?? [],
      scales: new Map(),
    }),
    [campaign],
  );
  const sorties = useList<SortieView>(path('sorties')).data ?? [];
  const platforms = [...new Set(series.map(({ platform }) => platform))];
  const own = series.filter(({ platform }) => platform === (basis.platform ?? platform));
  return (
    <main className="page">
      <div className="heading wraps">
        <h1>Data {campaign.simulated && <span className="badge info">Simulated</span>}</h1>
        <div className="row">
          <ImportButton onDone={onImport} />
          <Download path={withQuery(path('report'), basis)}>Report</Download>
        </div>
      </div>
      <Form className="card inline-form" action="Apply" submit={(values) => setBasis(toQuery(values))}>
        <Labelled label="Platform">
          <select name="platform">
            <option value="">All</option>
            {options(platforms)}
          </select>
        </Labelled>
        {sorties.length > 0 && (
          <Labelled label="Sortie">
            <select name="sortie">
              <option value="">All</option>
              {sorties.map(({ number, vehicle, launch }) => (
                <option key={number} value={number}>
                  {number}: {vehicle}, {dateTime(launch.time).slice(0, 16)}
                </option>
              ))}
            </select>
          </Labelled>
        )}
        <Labelled label="From (UTC)">
          <input name="from" type="datetime-local" />
        </Labelled>
        <Labelled label="To (UTC)">
          <input name="to" type="datetime-local" />
        </Labelled>
        <Labelled label="Positions">
          <select name="positions">
            <option value="">As reported</option>
            <option value="corrected">Corrected</option>
          </select>
        </Labelled>
      </Form>
      <div className="scrolls">
        <Segmented label="View" value={tab} options={TABS} onChange={setTab} />
      </div>
      <CampaignPalette value={palette}>
        <section className="card stack" aria-label={TABS[tab]}>
          {tab === 'readings' && <ReadingsTab key={basis.platform} basis={basis} series={own} />}
          {tab === 'model' && <ModelTab basis={basis} campaign={campaign} />}
          {tab === 'comparisons' && <ComparisonsTab basis={basis} />}
          {tab === 'residuals' && <ResidualsTab basis={basis} campaign={campaign} />}
          {tab === 'tracks' && <TracksTab basis={basis} series={own} />}
        </section>
      </CampaignPalette>
    </main>
  );
}
