import { access, constants, writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { dirname } from 'node:path';
import type { Campaign } from '#lib/campaign/campaign';
import { share, targetsOf } from '#lib/campaign/goal';
import { aimOf } from '#lib/field/aim';
import type { Field } from '#lib/field/field';
import type { Target } from '#lib/field/goal-watch';
import { InputError, messageOf } from '#lib/core/input-error';
import type { StrategyOptions } from '#lib/planning/strategies/registry';
import { suggestion } from '#lib/core/schema/strict-object';
import { type StudyPlan, studySubject } from '#lib/simulation/studies/replicate';
import { summariseStudy } from '#lib/simulation/studies/study';
import { furtherTables, overviewRows, studyCaption } from '#lib/simulation/studies/study-tables';
import { loadCampaign } from './load-campaign.js';
import { progressBar } from './progress.js';
import { runReplicates } from './study-thread.js';
import { textTable } from './text-table.js';

export interface StudyCommandOptions {
  strategy?: string[];
  replicates: number;
  seed: number;
  budget?: number;
  goal?: number;
  vehicles?: number[];
  jobs?: number;
  json?: boolean;
  report?: string;
}

export async function study(file: string, options: StudyCommandOptions): Promise<void> {
  const { replicates, seed, budget, report } = options;
  const campaign = await loadCampaign(file);
  if (campaign.vehicles.length === 0)
    throw new InputError(`${file}: vehicles: a study needs at least one. Add one.`);
  const strategies = chooseStrategies(file, campaign, options.strategy);
  const cannotWrite = (error: unknown): never => {
    throw new InputError(`Cannot write ${report ?? ''} (${messageOf(error)}). Choose another --report.`);
  };
  if (report) await access(dirname(report), constants.W_OK).catch(cannotWrite);

  const { field } = studySubject(campaign, { strategies, seed, budget });
  const goal = goalFor(campaign, field, options.goal);
  const plan = { ...withFleets(strategies, options.vehicles), seed, budget, goal };
  const jobs = options.jobs ?? availableParallelism();
  const runs = await runReplicates({
    file,
    campaign,
    plan,
    replicates,
    jobs,
    onProgress: progressBar('Replicates', replicates),
  });
  const result = summariseStudy(campaign.name, field.name, plan, runs);
  const tables = [{ caption: studyCaption(result), rows: overviewRows(result) }, ...furtherTables(result)];
  console.log(
    options.json
      ? JSON.stringify(result, null, 2)
      : tables.map(({ caption, rows }) => `${caption}\n\n${textTable(rows)}`).join('\n\n'),
  );
  if (!report) return;
  // The charting library takes a while to load.
  const { studyPage } = await import('#lib/simulation/studies/study-page');
  await writeFile(report, studyPage(result, campaign.chart, runs)).catch(cannotWrite);
}

/** A goal on the command line is a share misclassified, or an RMSE where the field has no threshold. */
function goalFor({ settings }: Campaign, field: Field, given: number | undefined): Target | undefined {
  if (given === undefined) return targetsOf(settings).get(field.name);
  if (!aimOf(field).hasThreshold) return { rmse: given };
  if (share.safeParse(given).success) return { misclassified: given };
  throw new InputError(
    `--goal is the share of ${field.name} misclassified, above 0 and under 0.5. For 5%, write 0.05.`,
  );
}

/** Each strategy with each number of vehicles, as LABEL×N. */
function withFleets(
  strategies: StudyPlan['strategies'],
  counts: number[] | undefined,
): Pick<StudyPlan, 'strategies' | 'fleets'> {
  if (!counts) return { strategies };
  const entries = Object.entries(strategies).flatMap(([label, options]) =>
    counts.map((count) => ({ label: `${label}×${count}`, options, count })),
  );
  return {
    strategies: Object.fromEntries(entries.map(({ label, options }) => [label, options])),
    fleets: Object.fromEntries(entries.map(({ label, count }) => [label, count])),
  };
}

/** Unless the user picks, the lawnmower is always among them: it is the baseline that any strategy has to beat. */
function chooseStrategies(
  file: string,
  { settings, vehicles }: Campaign,
  labels: string[] | undefined,
): Record<string, StrategyOptions> {
  const own = vehicles[0].strategy;
  const entries = new Map(Object.entries(settings.study?.strategies ?? { [own.name]: own }));
  if (![...entries.values()].some(({ name }) => name === 'lawnmower') && !entries.has('lawnmower'))
    entries.set('lawnmower', { name: 'lawnmower' });
  const chosen = (labels ?? [...entries.keys()]).map((label): [string, StrategyOptions] => {
    const entry = entries.get(label);
    if (!entry)
      throw new InputError(
        `${file}: study.strategies has no "${label}". ${suggestion(label, [...entries.keys()])}`,
      );
    return [label, entry];
  });
  return Object.fromEntries(chosen);
}
