import { observationsCsv } from '#lib/data/formats/export/csv';
import { erddapEntry } from '#lib/data/formats/export/erddap';
import { observationsGeojson } from '#lib/data/formats/export/geojson';
import { tracksKml } from '#lib/data/formats/export/kml';
import { writeTrajectories } from '#lib/data/formats/export/netcdf-trajectories';
import { writeOceanGliders } from '#lib/data/formats/export/ocean-gliders';
import { marked, type Provenance } from '#lib/data/formats/export/provenance';
import type { Selection } from '#lib/data/selections/selection';
import type { Observation } from '#proto/events';
import type { Database } from '#services/control/store/database/database';
import { extract } from '../observations/observation-query.js';
import { readTracks } from '../tracks/track-query.js';
import { netcdfFile } from './netcdf-file.js';

export interface ExportOrder {
  /** kml is of the tracks, and the rest are of the observations. */
  format: 'csv' | 'geojson' | 'parquet' | 'netcdf' | 'og1' | 'erddap' | 'kml';
  selection: Selection;
  provenance: Provenance;
  /** Of the variables that have one. */
  units?: Map<string, string | undefined>;
}

export async function exportFile(
  database: Database,
  { format, selection, provenance, units }: ExportOrder,
  abandoned: AbortSignal,
): Promise<AsyncIterable<string | Uint8Array> | string[]> {
  const { campaign, isSimulated } = provenance;
  if (format === 'kml')
    return tracksKml(marked(campaign, provenance), await readTracks(database, campaign, selection));
  const selected = await extract(database, campaign, selection);
  const variables = [...new Set(selected.series.map(({ variable }) => variable))].filter(Boolean).sort();
  async function* pages(): AsyncGenerator<Observation[]> {
    for await (const page of selected.pages()) {
      abandoned.throwIfAborted();
      yield page;
    }
  }
  switch (format) {
    case 'csv':
      return observationsCsv(variables, pages());
    case 'geojson':
      return observationsGeojson(pages(), isSimulated);
    case 'parquet':
      return (await import('#lib/data/formats/export/parquet')).observationsParquet(
        variables,
        pages(),
        isSimulated,
      );
    case 'erddap':
      return [erddapEntry(variables, provenance)];
    case 'og1':
    case 'netcdf': {
      const columns = new Map(variables.map((variable) => [variable, units?.get(variable)]));
      const write = format === 'og1' ? writeOceanGliders : writeTrajectories;
      return netcdfFile((file) => write(file, columns, pages(), provenance));
    }
  }
}
