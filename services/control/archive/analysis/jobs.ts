import type { Fitting } from '#lib/results/analysis/platform-model';
import type { Problem } from '#lib/core/schema/problems';
import { DiveFinder, type DiveRules } from '#lib/data/tracks/dive-finder';
import { readTracks } from '../tracks/track-query.js';
import type { Archive, Basis } from './archive.js';
import { estimateField } from './estimate-field.js';
import type { ReportRequest } from './gather-report.js';
import { modelResiduals } from './model-residuals.js';

export interface AnalysisRequest extends Basis {
  fit: Fitting;
  minCorrelation?: number;
}

/** What the analyst's thread can be asked. */
export const JOBS = {
  estimate: estimateField,
  residuals: modelResiduals,
  layers: async (archive: Archive, { fit, ...basis }: AnalysisRequest) =>
    (await archive.analysis(basis, fit)).layers(),
  comparisons: async (archive: Archive, { fit, minCorrelation, ...basis }: AnalysisRequest) =>
    (await archive.analysis(basis, fit)).comparisons(minCorrelation),
  async dives({ database, campaign }: Archive, { platform, ...rules }: DiveRules & { platform: string }) {
    const [{ pages }] = await readTracks(database, campaign.name, { platform: [platform] });
    const finder = new DiveFinder(rules);
    for await (const page of pages) for (const position of page) finder.add(position);
    return finder.dives;
  },
  async report(archive: Archive, request: ReportRequest) {
    // The charts' libraries take a second to load, which no other job should wait for.
    const { gatherReport } = await import('./gather-report.js');
    return (await import('#lib/results/report/report-page')).reportPage(await gatherReport(archive, request));
  },
};

export type JobName = keyof typeof JOBS;
export type JobRequest<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[1];
export type JobResult<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

export interface Question {
  job: JobName;
  campaign: string;
  request: unknown;
}

/** An error's class does not cross between threads. */
export type Answer =
  | { result: unknown }
  | { kind: 'missing' | 'input' | 'fault'; message: string; problems?: readonly Problem[] };
