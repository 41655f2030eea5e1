import { type ReactNode, useState } from 'react';
import type { BinView, SeriesView } from '#lib/api/data-views';
import type { ObservationView, Page } from '#lib/api/views';
import { profileFigure, timelineFigure } from '#lib/results/figures/profiles';
import { usualBins } from '#lib/data/selections/round-size';
import { withUnit } from '#lib/core/units';
import { dateTime } from '../format/time';
import { withQuery } from '../session/api';
import { usePath } from '../shell/campaign-name';
import { Form, Labelled, options } from '../ui/form';
import { Loaded } from '../ui/states';
import { type Basis, type Query, toQuery, useAnswer } from './basis';
import { DataTable } from './data-table';
import { Download } from './download';
import { Figures } from './figures';

const ROWS = 100;
const FILES = { csv: 'CSV', netcdf: 'NetCDF', parquet: 'Parquet', geojson: 'GeoJSON' };
const PLATFORM_FILES = { ...FILES, og1: 'OceanGliders' };
const FLAGS = ['', '', ' (not evaluated)', ' (suspect)', ' (failed)'];

export function ReadingsTab({ basis, series }: { basis: Basis; series: SeriesView[] }): ReactNode {
  const path = usePath();
  const [filter, setFilter] = useState<Query>({});
  const query = { ...basis, ...filter };
  const variables = [
    ...new Set(series.toSorted((a, b) => Number(!a.unit) - Number(!b.unit)).map(({ variable }) => variable)),
  ];
  const plotted = series.filter(({ variable }) => variable === (filter.variable ?? variables[0]));
  const rows = useAnswer<Page<ObservationView>>(withQuery(path('observations'), { ...query, limit: ROWS }));
  const select = ({ area, ...values }: Record<string, string>): void =>
    setFilter(toQuery({ ...values, [area.includes('(') ? 'polygon' : 'bbox']: area }));
  return (
    <>
      <Form className="inline-form" action="Select" submit={select}>
        <Labelled label="Variable">
          <select name="variable">
            <option value="">All</option>
            {options(variables)}
          </select>
        </Labelled>
        <Labelled label="Least depth (m)">
          <input name="minDepth" type="number" step="any" />
        </Labelled>
        <Labelled label="Greatest depth (m)">
          <input name="maxDepth" type="number" step="any" />
        </Labelled>
        <Labelled label="Quality">
          <select name="flag">
            <option value="">Any</option>
            <option value="pass">Passed</option>
            <option value="pass,notEvaluated,suspect">Not failed</option>
            <option value="suspect,fail">Suspect or failed</option>
          </select>
        </Labelled>
        <Labelled label="Box or WKT polygon">
          <input name="area" placeholder="west,south,east,north" />
        </Labelled>
      </Form>
      <Loaded resource={rows}>
        {({ items, next }) =>
          items.length === 0 ? (
            <p className="muted">No reading is selected.</p>
          ) : (
            <>
              <div className="row">
                {Object.entries(basis.platform ? PLATFORM_FILES : FILES).map(([format, title]) => (
                  <Download key={format} path={withQuery(path('observations'), { ...query, format })}>
                    {title}
                  </Download>
                ))}
              </div>
              {plotted.length > 0 && <Plots query={query} series={plotted} />}
              <h2>
                {next
                  ? `The first ${ROWS} readings`
                  : items.length === 1
                    ? '1 reading'
                    : `${items.length} readings`}
              </h2>
              <Rows items={items} />
            </>
          )
        }
      </Loaded>
    </>
  );
}

/** Of the series of one variable. */
function Plots({ query, series }: { query: Basis & Query; series: SeriesView[] }): ReactNode {
  const path = usePath()('observations', 'bins');
  const [{ variable, unit }] = series;
  const { timeBin, depthBin } = usualBins(
    series.map((each) => ({
      first: Date.parse(query.from ?? each.first) / 1000,
      last: Date.parse(query.to ?? each.last) / 1000,
      minDepth: Number(query.minDepth ?? each.minDepth),
      maxDepth: Number(query.maxDepth ?? each.maxDepth),
    })),
  );
  const byTime = useAnswer<Page<BinView>>(withQuery(path, { ...query, variable, timeBin }));
  const byDepth = useAnswer<Page<BinView>>(withQuery(path, { ...query, variable, depthBin }));
  const label = withUnit(variable, unit);
  return (
    <Loaded resource={byTime}>
      {(times) => (
        <Loaded resource={byDepth}>
          {(depths) => (
            <Figures
              list={[
                timelineFigure(times.items, timeBin, label),
                profileFigure(depths.items, depthBin, label),
              ]}
            />
          )}
        </Loaded>
      )}
    </Loaded>
  );
}

function Rows({ items }: { items: ObservationView[] }): ReactNode {
  const variables = [...new Set(items.flatMap(({ values }) => Object.keys(values)))].sort();
  const rows = items.map(({ time, platform, lat, lon, depth, values, flags = {} }) => [
    ...[dateTime(time), platform, lat.toFixed(5), lon.toFixed(5), depth.toFixed(2)],
    ...variables.map((name) =>
      Object.hasOwn(values, name) ? `${Number(values[name].toPrecision(6))}${FLAGS[flags[name]]}` : '',
    ),
  ]);
  return (
    <DataTable
      label="Selected readings"
      headings={['Time', 'Platform', 'Latitude', 'Longitude', 'Depth (m)', ...variables]}
      rows={rows}
    />
  );
}
