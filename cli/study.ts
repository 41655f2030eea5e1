import { access, constants, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Campaign } from '#lib/campaign/campaign';
import { InputError, messageOf } from '#lib/input-error';
import { type StrategyOptions, strategyOptions } from '#lib/planning/strategies/registry';
import { suggestion } from '#lib/schema/strict-object';
import { runStudy } from '#lib/simulation/study';
import { studyPage, studyTable } from '#lib/simulation/study-report';
import { loadCampaign } from './load-campaign.js';
import { progressBar } from './progress.js';

export interface StudyCommandOptions {
  strategy?: string[];
  replicates: number;
  seed: number;
  budget?: number;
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

  const result = await runStudy(campaign, {
    strategies,
    replicates,
    seed,
    budget,
    onReplicate: progressBar('Replicates', replicates),
  });
  console.log(options.json ? JSON.stringify(result, null, 2) : studyTable(result));
  if (report) await writeFile(report, studyPage(result)).catch(cannotWrite);
}

/** A campaign with no study of its own compares its first vehicle's strategy with the lawnmower. */
function chooseStrategies(
  file: string,
  { settings, vehicles }: Campaign,
  labels: string[] | undefined,
): Map<string, StrategyOptions> {
  const own = vehicles[0].strategy;
  const entries = new Map(
    Object.entries(settings.study?.strategies ?? { lawnmower: { name: 'lawnmower' }, [own.name]: own }),
  );
  const chosen = new Map<string, StrategyOptions>();
  for (const label of labels ?? entries.keys()) {
    const entry = entries.get(label);
    if (!entry)
      throw new InputError(
        `${file}: study.strategies has no "${label}". ${suggestion(label, [...entries.keys()])}`,
      );
    const { data } = strategyOptions.safeParse(entry);
    const lacking = `${file}: study.strategies.${label}: this version has no strategy "${entry.name}"`;
    if (data) chosen.set(label, data);
    else if (labels) throw new InputError(`${lacking}. Use myopic or lawnmower.`);
    else process.stderr.write(`warning: ${lacking}, so it is left out.\n`);
  }
  if (chosen.size === 0)
    throw new InputError(
      `${file}: study.strategies has nothing to run. Add an entry such as "baseline: { name: lawnmower }".`,
    );
  return chosen;
}
