import type { BinSizes } from '#lib/data/selections/bins';
import type { Fitting } from '#lib/results/analysis/platform-model';
import type { BinView } from '#lib/api/data-views';
import type { SortieView } from '#lib/api/life-views';
import { type CommandView, isoTime } from '#lib/api/views';
import { type DrawnTrack, mapBounds } from '#lib/results/figures/maps';
import type { LatLon } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { FLAG } from '#lib/data/quality/usable-values';
import { usualBins } from '#lib/data/selections/round-size';
import { type Selection, UNFAILED } from '#lib/data/selections/selection';
import type { Part, Report } from '#lib/results/report/report';
import { now } from '#runtime/service/clock';
import { toEntryView } from '#services/control/operations/logbook/entries';
import { binObservations, selectedSeries } from '../observations/bin-query.js';
import { toSeriesViews } from '../observations/series-view.js';
import { readDives } from '../tracks/dive-store.js';
import { toDiveView } from '../tracks/dive-view.js';
import { type PlatformTrack, readTracks } from '../tracks/track-query.js';
import type { Archive, Basis } from './archive.js';
import { modelResiduals, priorFile } from './model-residuals.js';
import { reportField } from './report-field.js';
import { findEvents } from '#services/control/store/journal/event-store';

const TRACK_POINTS = 1500;
/** Variables past this many are listed, and not plotted. */
const MOST_VARIABLES = 24;

export interface ReportRequest extends Basis {
  fit: Fitting;
  model?: string;
  commands: CommandView[];
  sorties: SortieView[];
  sortie?: number;
}

export async function gatherReport(
  archive: Archive,
  { fit, model, commands, sorties, sortie, ...basis }: ReportRequest,
): Promise<Report> {
  const { campaign, database, seq, amendments } = archive;
  const { platform, from = -Infinity, to = Infinity } = basis;
  const isWanted = (name: string, first: number, last = first): boolean =>
    (!name || (platform?.includes(name) ?? true)) && last >= from && first <= to;
  const secondsOf = (at: { time: string } | null | undefined): number =>
    at ? Date.parse(at.time) / 1000 : Infinity;
  const dives = (await readDives(database, campaign.name)).filter((dive) =>
    isWanted(dive.platform, dive.fixed),
  );
  const tracks = await drawnTracks(archive, basis, new Set(dives.map((dive) => dive.platform)));
  const places = tracks.flatMap(({ points }) => points).filter(({ lat, lon }) => lat !== 0 || lon !== 0);
  const bounds = mapBounds(
    places.length > 0 ? places : campaign.chart.water.boundary.map((point) => campaign.frame.toLatLon(point)),
  );

  const fields: Report['fields'] = [];
  for (const field of campaign.fields) {
    const hasModel = model !== undefined || priorFile(campaign, field.name);
    fields.push({
      field,
      model: await attempt(() => reportField(archive, field, basis, bounds)),
      residuals: hasModel
        ? await attempt(() => modelResiduals(archive, { ...basis, field: field.name, model }))
        : undefined,
    });
  }
  const analysis = await attempt(async () => {
    const made = await archive.analysis(basis, fit);
    return { layers: made.layers(), comparisons: made.comparisons() };
  });
  const entries = await findEvents(database, campaign.name, { kind: 'log' });
  const given = {
    sortie: sortie?.toString(),
    platform: platform?.join(', '),
    from: basis.from && isoTime(basis.from),
    to: basis.to && isoTime(basis.to),
    model,
  };
  return {
    ...{ campaign, seq, created: now(), bounds, tracks, fields, analysis, rejections: amendments.rejections },
    ...(await summaries(archive, basis)),
    options: Object.entries({ fit, positions: basis.positions ?? 'reported', ...given }).flatMap(
      ([name, value]) => (value ? [[name, value]] : []),
    ),
    dives: basis.positions === 'corrected' ? dives.map(toDiveView) : [],
    commands: commands.filter(({ vehicle, history }) =>
      isWanted(vehicle, secondsOf(history[0]), secondsOf(history.at(-1))),
    ),
    sorties: sorties.filter(({ number, vehicle, launch, recovery }) =>
      sortie ? number === sortie : isWanted(vehicle, secondsOf(launch), secondsOf(recovery)),
    ),
    logbook: entries.filter(({ vehicle, time }) => isWanted(vehicle, time)).map(toEntryView),
  };
}

async function attempt<Content>(make: () => Promise<Content>): Promise<Part<Content>> {
  try {
    return await make();
  } catch (error) {
    if (error instanceof InputError) return { omitted: error.message };
    throw error;
  }
}

async function drawnTracks(
  { database, campaign }: Archive,
  basis: Basis,
  corrected: ReadonlySet<string>,
): Promise<DrawnTrack[]> {
  const reported = await readTracks(database, campaign.name, { ...basis, positions: 'reported' });
  const tracks: DrawnTrack[] = [];
  for (const [k, track] of (await readTracks(database, campaign.name, basis)).entries()) {
    const isMoved = basis.positions === 'corrected' && corrected.has(track.name);
    tracks.push({
      name: track.name,
      points: await thinned(track),
      original: isMoved ? await thinned(reported[k]) : undefined,
    });
  }
  return tracks.filter(({ points }) => points.length > 0);
}

/** Every so many positions, doubling the stride whenever they are too many. */
async function thinned({ pages }: PlatformTrack): Promise<LatLon[]> {
  let [points, stride, seen]: [LatLon[], number, number] = [[], 1, 0];
  for await (const page of pages) {
    for (const { lat, lon } of page) {
      if (seen++ % stride !== 0 || points.push({ lat, lon }) <= TRACK_POINTS) continue;
      points = points.filter((_, k) => k % 2 === 0);
      stride *= 2;
    }
  }
  return points;
}

async function summaries(
  { database, campaign }: Archive,
  basis: Basis,
): Promise<Pick<Report, 'series' | 'variables'>> {
  const bins = (selection: Selection, sizes: BinSizes): Promise<BinView[]> =>
    binObservations(database, campaign.name, { ...basis, ...selection }, sizes, campaign.frame.origin.lon);
  const all = await selectedSeries(database, campaign.name, basis);
  const [suspect, failed] = [await bins({ flag: [FLAG.suspect] }, {}), await bins({ flag: [FLAG.fail] }, {})];
  const series = toSeriesViews(campaign, all).map((each) => {
    const countIn = (list: BinView[]): number =>
      list.find(({ platform, variable }) => platform === each.platform && variable === each.variable)
        ?.count ?? 0;
    return { ...each, suspect: countIn(suspect), failed: countIn(failed) };
  });

  const isKnown = ({ unit }: { unit: string | null }): number => Number(unit !== null);
  const named = new Map(
    series.toSorted((a, b) => isKnown(b) - isKnown(a)).map(({ variable, unit }) => [variable, unit]),
  );
  const variable = [...named.keys()].slice(0, MOST_VARIABLES);
  const { timeBin, depthBin } = usualBins(all);
  const [byTime, byDepth] = [
    await bins({ variable, flag: UNFAILED }, { timeBin }),
    await bins({ variable, flag: UNFAILED }, { depthBin }),
  ];
  const variables = variable.map((name) => {
    const own = (list: BinView[]): BinView[] => list.filter((bin) => bin.variable === name);
    return {
      name,
      unit: named.get(name) ?? null,
      timeBin,
      depthBin,
      byTime: own(byTime),
      byDepth: own(byDepth),
    };
  });
  return { series, variables };
}
