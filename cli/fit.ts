import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Campaign } from '#lib/campaign/campaign';
import { gatherFiles } from '#lib/campaign/campaign-files';
import { resolveSeries } from '#lib/campaign/resolve-series';
import type { Auto } from '#lib/field/auto/auto';
import { taskOfRecord } from '#lib/field/auto/learner';
import { learntOf } from '#lib/field/auto/learnt';
import { CovarianceSum } from '#lib/field/composing/covariance-sum';
import type { Field } from '#lib/field/field';
import type { Reading } from '#lib/field/field-model';
import { fitAuto } from '#lib/field/fitting/fit-auto';
import { fitField } from '#lib/field/fitting/fit-field';
import type { FitMethod } from '#lib/field/fitting/fit-methods';
import { fitSpde } from '#lib/field/fitting/fit-spde';
import type { Assessment } from '#lib/field/fitting/trials';
import { InputError } from '#lib/core/input-error';
import { type Job, runToEnd } from '#lib/core/numerics/job';
import { rounded } from '#lib/core/numerics/scalar';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { fileSource } from './file-source.js';
import { loadCampaign } from './load-campaign.js';
import { chosenField, loadReadings, type ObservationFlags } from './load-readings.js';
import { progressBar } from './progress.js';
import { textTable } from './text-table.js';
import { type Change, checkWritable, writeCampaign } from './write-campaign.js';

export type FitOptions = ObservationFlags & {
  field?: string;
  observations?: string[];
  oceanModel?: string;
  method: FitMethod;
  iterations: number;
  write?: string;
};

export async function fit(
  file: string,
  { field: name, observations, oceanModel, method, iterations, write, ...flags }: FitOptions,
): Promise<void> {
  if (!observations === !oceanModel)
    throw new InputError('Give either --observations FILE..., or for a gmrf --ocean-model FILE.');
  if (write) checkWritable(write);
  const campaign = await loadCampaign(file);
  accelerate();
  const field = chosenField(campaign, name);
  const changes = oceanModel
    ? await fitToOceanModel(campaign, field, oceanModel, iterations)
    : await fitToReadings(campaign, field, observations ?? [], method, flags);
  if (!write) return console.error('Nothing was written. Add --write OUT.yaml to keep these values.');
  await writeCampaign(
    file,
    readFileSync(file),
    write,
    changes.map(([path, value]) => [['fields', field.name, ...path], value]),
  );
  console.error(`Wrote ${write}.`);
}

async function fitToReadings(
  campaign: Campaign,
  field: Field,
  files: string[],
  method: FitMethod,
  flags: ObservationFlags,
): Promise<Change[]> {
  const readings = await loadReadings(campaign, field, files, flags);
  if (field.auto) return fitAutoField(campaign, field, field.auto, readings);
  const { before, after } = run(fitField(field, campaign.chart.lattice, readings, method));
  const [was, is] = [before, after].map((assessment) => [
    ...valuesOf(assessment).map(([path, value]) => [path.join('.'), value] as const),
    ...scoresOf(assessment),
  ]);
  printTable(is.map(([label, value], k) => [label, was[k][1], value]));
  if (after.skill.logScore > before.skill.logScore)
    console.error(
      'The fitted values predict withheld readings worse than those given. Keep those, or try --method cv.',
    );
  return valuesOf(after);
}

/** What it learnt is written as the start of the next mission, which goes on learning. */
function fitAutoField(campaign: Campaign, field: Field, auto: Auto, readings: Reading[]): Change[] {
  const { lattice } = campaign.chart;
  const { before, after, reason } = run(fitAuto(field, auto, lattice, readings));
  const learnt = { ...auto, ...after.parameters.auto };
  const { bins } = taskOfRecord(field, auto, lattice, readings);
  console.log([reason, ...learntOf(field, learnt, bins, [after.skill, 'withheld']).sentences].join('\n'));
  if (after.skill.count > 0) {
    const was = scoresOf(before);
    console.log();
    printTable(scoresOf(after).map(([label, value], k) => [label, was[k][1], value]));
  }
  if (!learnt.isFitted) return [];
  const { covariance } = campaign.settings.fields[field.name];
  const given = typeof covariance === 'object' && 'auto' in covariance ? covariance.auto : {};
  return [[['covariance'], { auto: { ...given, start: learnt.tuning } }]];
}

async function fitToOceanModel(
  campaign: Campaign,
  field: Field,
  path: string,
  iterations: number,
): Promise<Change[]> {
  if (field.model.kind !== 'gmrf')
    throw new InputError(
      `--ocean-model fits spline weights, and ${field.name} is a ${field.model.kind} model. Set its model to gmrf, or use --observations.`,
    );
  if (field.covariance instanceof CovarianceSum)
    throw new InputError(
      `--ocean-model starts from one kernel. Give ${field.name} a covariance with sd and range.`,
    );
  const { prior } = campaign.settings.fields[field.name];
  const { variable, scale, offset } =
    typeof prior === 'object' && 'file' in prior ? prior : { variable: undefined, scale: 1, offset: 0 };
  const source = { file: path, variable, scale, offset, outside: 'nearest' as const };
  const files = await gatherFiles({ '--ocean-model': source }, (name) =>
    Promise.resolve(fileSource(resolve(name))),
  );
  const { steps, times } = resolveSeries(source, field.name, ['--ocean-model'], campaign, files);
  const { weights, noise, persistence, logLikelihood } = run(
    fitSpde(field, campaign.chart.lattice, steps, iterations),
  );
  const interval = (times[times.length - 1] - times[0]) / (times.length - 1);
  const time = Number(((interval * Math.log(0.05)) / Math.log(persistence)).toPrecision(4));
  // An ocean model has no sensor, so its small noise is only a lower limit.
  const kept = Number(Math.max(noise, field.noise).toPrecision(4));
  printTable([
    ['covariance.range.time', field.covariance.settings.range.time ?? Infinity, time],
    ['noise', field.noise, kept],
    ['log likelihood per value', logLikelihood.before, logLikelihood.after],
  ]);
  const changes: Change[] = [
    [['spde'], weights],
    [['covariance', 'range', 'time'], time],
    [['covariance', 'timeKernel'], 'exponential'],
  ];
  return field.likelihood.name === 'poisson' ? changes : [...changes, [['noise'], kept]];
}

function valuesOf({
  parameters: { covariance, noise, prior },
}: Assessment): [path: string[], value: number][] {
  const values: [string[], number | undefined][] = [
    [['prior'], prior],
    [['covariance', 'sd'], covariance.sd],
    ...Object.entries(covariance.range).map(([axis, range]): [string[], number] => [
      ['covariance', 'range', axis],
      range,
    ]),
    [['noise'], noise],
  ];
  return values.filter((entry): entry is [string[], number] => entry[1] !== undefined);
}

function scoresOf({ skill, logLikelihood }: Assessment): (readonly [string, number])[] {
  return [
    ['withheld RMSE', skill.rmse],
    ['withheld 90% coverage', skill.coverage],
    ['withheld log score', skill.logScore],
    ['log likelihood per reading', logLikelihood],
  ];
}

function printTable(rows: readonly [label: string, before: number, after: number][]): void {
  const cells = rows.map(([label, ...values]) => [label, ...values.map((value) => rounded(value, 4))]);
  console.log(textTable([['', 'before', 'after'], ...cells], 1));
}

function run<Result>(job: Job<Result>): Result {
  const show = progressBar('Fitting', 100);
  const result = runToEnd(job, (share) => show(Math.floor(100 * share)));
  show(100);
  return result;
}
