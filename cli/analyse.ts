import { COMPARISON_HEADINGS, comparisonRow } from '#lib/results/analysis/comparison-table';
import type { ComparisonsView, LayersView, ResidualsView } from '#lib/api/analysis-views';
import type { CampaignView } from '#lib/api/views';
import { rounded } from '#lib/core/numerics/scalar';
import { type BasisOptions, basisOf, DataClient } from './data-client.js';
import { textTable } from './text-table.js';

export type AnalyseOptions = BasisOptions & {
  fit?: string;
  oceanModel?: string;
  minCorrelation?: string;
  json?: boolean;
};

export function analyse(options: AnalyseOptions): Promise<void> {
  return DataClient.use(options, (client) => printAnalysis(client, options));
}

async function printAnalysis(client: DataClient, options: AnalyseOptions): Promise<void> {
  const { fit, minCorrelation } = options;
  const basis = basisOf(options);
  const residuals = await againstOceanModel(client, options);
  console.error("Fitting each platform's models, and comparing them.");
  const comparisons = await client.json<ComparisonsView>('analysis/comparisons', {
    ...basis,
    fit,
    minCorrelation,
  });
  const layers = await client.json<LayersView>('analysis/layers', { ...basis, fit });
  if (options.json) return console.log(JSON.stringify({ layers, comparisons, residuals }));

  const short = (value: number | undefined): string => (value === undefined ? '' : rounded(value));
  const medians = layers.items.map(({ layer, platform, stations }) => [
    ...[layer, platform, String(stations.length)],
    ...(['upper', 'lower', 'biomass'] as const).map((statistic) => {
      const sorted = Float64Array.from(
        stations.flatMap((station) => station[statistic]?.median ?? []),
      ).sort();
      return short(sorted.at(sorted.length >> 1));
    }),
  ]);
  const misfits = residuals.flatMap(({ field, byPlatform }) =>
    byPlatform.map(({ platform, count, bias, rmse }) => [
      field,
      platform,
      String(count),
      short(bias),
      short(rmse),
    ]),
  );
  const tables: [string, string[], string[][]][] = [
    [
      'Layers, as medians along each track',
      ['Layer', 'Platform', 'Stations', 'Upper (m)', 'Lower (m)', 'Biomass'],
      medians,
    ],
    [
      'Comparisons: y = gain × x + offset, with standard errors',
      COMPARISON_HEADINGS,
      comparisons.items.map(comparisonRow),
    ],
    ['Never near enough to compare', ['Platform', 'And'], comparisons.apart],
    ['Measured minus the ocean model', ['Field', 'Platform', 'Readings', 'Bias', 'RMSE'], misfits],
  ];
  const filled = tables.filter(([, , rows]) => rows.length > 0);
  console.log(
    filled.map(([title, headings, rows]) => `${title}\n\n${textTable([headings, ...rows])}`).join('\n\n') ||
      'There is nothing to compare: no two platforms measured one field, and there is no layer and no --ocean-model.',
  );
}

/** A model that is named need not hold every field, but must hold one. */
async function againstOceanModel(client: DataClient, options: AnalyseOptions): Promise<ResidualsView[]> {
  const model = await client.uploadModel(options.oceanModel);
  const { document } = await client.json<CampaignView>('');
  const fields = Object.entries((document as { fields: Record<string, { prior: unknown }> }).fields);
  const found: ResidualsView[] = [];
  const errors: unknown[] = [];
  for (const [name, { prior }] of fields) {
    if (model === undefined && !Object.hasOwn(Object(prior) as object, 'file')) continue;
    await client
      .json<ResidualsView>(`fields/${encodeURIComponent(name)}/residuals`, { ...basisOf(options), model })
      .then(
        (view) => found.push(view),
        (error: unknown) => errors.push(error),
      );
  }
  if (found.length === 0 && errors.length > 0) throw errors[0];
  for (const error of errors) console.error(`Not compared: ${error instanceof Error ? error.message : ''}`);
  return found;
}
