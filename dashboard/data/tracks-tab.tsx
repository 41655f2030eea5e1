import type { ReactNode } from 'react';
import type { DiveView, SeriesView } from '#lib/api/data-views';
import type { Page } from '#lib/api/views';
import { coverageFigure } from '#lib/results/figures/profiles';
import { dateTime } from '../format/time';
import { request, withQuery } from '../session/api';
import { useHasRole } from '../session/session';
import { useList } from '../session/use-resource';
import { usePath } from '../shell/campaign-name';
import { ActionButton } from '../ui/action-button';
import { Loaded } from '../ui/states';
import { toast } from '../ui/toasts';
import type { Basis } from './basis';
import { DataTable } from './data-table';
import { Download } from './download';
import { Figures } from './figures';

export function TracksTab({ basis, series }: { basis: Basis; series: SeriesView[] }): ReactNode {
  const path = usePath();
  const mayCorrect = useHasRole('operator');
  const dives = useList<DiveView>(path('tracks', 'corrections'));
  const platforms = [...new Set(series.map(({ platform }) => platform))];
  const change = async (platform: string, method: 'PUT' | 'DELETE'): Promise<void> => {
    const body = method === 'PUT' ? {} : undefined;
    const { items } = await request<Page<DiveView>>(method, path('tracks', 'corrections', platform), body);
    if (body && items.length === 0) toast(`No dive of ${platform} ends in a jump, so nothing is moved.`);
    await dives.mutate();
  };
  const row = (platform: string, own: DiveView[]): ReactNode[] => [
    platform,
    own.length,
    own.length > 0 && `${dateTime(own[0].began)} to ${dateTime(own[own.length - 1].fixed)}`,
    own.length > 0 && Math.max(...own.map(({ jump }) => jump)).toFixed(0),
    <div key={platform} className="row">
      <ActionButton className="small" disabled={!mayCorrect} act={() => change(platform, 'PUT')}>
        Correct
      </ActionButton>
      <ActionButton
        className="small"
        disabled={!mayCorrect || own.length === 0}
        act={() => change(platform, 'DELETE')}
      >
        Undo
      </ActionButton>
    </div>,
  ];
  return (
    <>
      <div className="heading wraps">
        <p className="muted">
          Correcting spreads the jump at each GPS fix over the dive before it. Set Positions to Corrected to
          use the result.
        </p>
        <Download path={withQuery(path('tracks'), basis)}>KML</Download>
      </div>
      <Loaded resource={dives}>
        {(all) => (
          <DataTable
            label="Corrections"
            headings={['Platform', 'Corrected dives', 'Between', 'Largest jump (m)', 'Change']}
            rows={platforms.map((name) =>
              row(
                name,
                all.filter(({ platform }) => platform === name),
              ),
            )}
          />
        )}
      </Loaded>
      <Figures list={[coverageFigure(series)]} />
    </>
  );
}
