import { type ReactNode, useMemo, useState } from 'react';
import type { CubeView, SectionView } from '#lib/api/analysis-views';
import type { CampaignView, FieldView } from '#lib/api/views';
import { fieldMap, mapBounds } from '#lib/results/figures/maps';
import { sectionFigure } from '#lib/results/figures/profiles';
import { METRES_PER_DEGREE } from '#lib/core/geo/earth';
import { withQuery } from '../session/api';
import { usePath } from '../shell/campaign-name';
import { Form, Labelled, options } from '../ui/form';
import { Loaded } from '../ui/states';
import { type Basis, toQuery, useAnswer } from './basis';
import { Download } from './download';
import { CampaignPalette, Figures } from './figures';

const PARTS = ['mean', 'sd'] as const;
const [MAP_ROWS, LEVELS] = [40, 20];

export function ModelTab({
  basis,
  campaign: { area, fields },
}: {
  basis: Basis;
  campaign: CampaignView;
}): ReactNode {
  const path = usePath();
  const [choice, setChoice] = useState<Partial<Record<string, string>>>({});
  const bounds = mapBounds(area.boundary);
  const { west, south, east, north } = bounds;
  const [latitude, margin] = [((south + north) / 2).toFixed(4), (east - west) / 5];
  const across = `LINESTRING(${(west + margin).toFixed(4)} ${latitude}, ${(east - margin).toFixed(4)} ${latitude})`;
  const { field = fields[0].name, depth = area.depths[0], time, line = across } = choice;
  const [top, bottom] = [area.depths[0], Math.max(area.depths[0] + 5, ...area.depths)];
  const levels = Array.from({ length: LEVELS }, (_, k) =>
    (top + ((bottom - top) * k) / (LEVELS - 1)).toFixed(3),
  );

  const estimates = (kind: string): string =>
    withQuery(path('fields', field, 'estimates', kind), { ...basis, time });
  const spacing = (METRES_PER_DEGREE * (north - south)) / MAP_ROWS;
  const map = useAnswer<CubeView>(
    withQuery(estimates('cube'), { depth, spacing, bbox: [west, south, east, north].join() }),
  );
  const sectionPath = withQuery(estimates('section'), { line, depth: levels.join(), stations: 60 });
  const section = useAnswer<SectionView>(sectionPath);
  const { scale } = useAnswer<FieldView>(withQuery(path('fields', field), { depth: top })).data ?? {};
  const palette = useMemo(
    () => ({ vehicles: [], scales: new Map(scale && [[field, scale]]) }),
    [field, scale],
  );
  const tracks = section.data ? [{ name: 'section', points: section.data.stations }] : [];
  return (
    <CampaignPalette value={palette}>
      <Form className="inline-form" action="Show" submit={(values) => setChoice(toQuery(values))}>
        <Labelled label="Field">
          <select name="field">{options(fields.map(({ name }) => name))}</select>
        </Labelled>
        <Labelled label="Depth (m)">
          <input name="depth" type="number" step="any" defaultValue={depth} />
        </Labelled>
        <Labelled label="Time (UTC), or else the latest">
          <input name="time" type="datetime-local" />
        </Labelled>
        <Labelled label="Line of the section">
          <input name="line" defaultValue={across} />
        </Labelled>
      </Form>
      <div className="row">
        <Download path={withQuery(estimates('cube'), { format: 'netcdf' })}>NetCDF of all layers</Download>
        <Download path={withQuery(estimates('cube'), { depth, format: 'geotiff' })}>GeoTIFF</Download>
        <Download path={withQuery(sectionPath, { format: 'csv' })}>Section as CSV</Download>
      </div>
      <Loaded resource={map}>
        {(cube) => (
          <>
            <p className="muted">From {cube.readings.toLocaleString('en')} readings.</p>
            <Figures list={PARTS.map((part) => fieldMap(cube, part, bounds, area, tracks))} />
          </>
        )}
      </Loaded>
      <Loaded resource={section}>
        {(view) => (
          <Figures list={PARTS.map((part) => sectionFigure(view, part, 'distance', 'below the line'))} />
        )}
      </Loaded>
    </CampaignPalette>
  );
}
