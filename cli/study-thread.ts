import { on } from 'node:events';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import type { Campaign } from '#lib/campaign/campaign';
import { InputError } from '#lib/core/input-error';
import { type Run, runReplicate, type StudyPlan } from '#lib/simulation/studies/replicate';
import { inheritPlugins, stopPlugins } from '#runtime/plugins/load-plugins';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { loadCampaign } from './load-campaign.js';

export interface Batch {
  file: string;
  campaign: Campaign;
  plan: StudyPlan;
  replicates: number;
  jobs: number;
  onProgress: (done: number) => void;
}

/** Each replicate has seeds of its own, so the result does not depend on how many threads share them out. */
export async function runReplicates({
  file,
  campaign,
  plan,
  replicates,
  jobs,
  onProgress,
}: Batch): Promise<Record<string, Run>[]> {
  accelerate();
  const results: Record<string, Run>[] = [];
  let [next, done] = [0, 0];
  const work = async (run: (replicate: number) => Promise<Record<string, Run>>): Promise<void> => {
    while (next < replicates) {
      const replicate = next++;
      results[replicate] = await run(replicate);
      onProgress(++done);
    }
  };
  if (Math.min(jobs, replicates) === 1)
    return work((replicate) => runAlone(campaign, plan, replicate)).then(() => results);

  const threads = Array.from(
    { length: Math.min(jobs, replicates) },
    () => new Worker(new URL('./study-thread.js', import.meta.url), { workerData: { file, plan } }),
  );
  const ask = (thread: Worker): Promise<void> => {
    const answers = on(thread, 'message');
    return work(async (replicate) => {
      thread.postMessage(replicate);
      return ((await answers.next()).value as Record<string, Run>[])[0];
    });
  };
  try {
    await Promise.all(threads.map(ask));
    return results;
  } catch (error) {
    // An error keeps its name between threads, but not its class.
    throw error instanceof Error && error.name === 'InputError' ? new InputError(error.message) : error;
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
  }
}

/** Each run starts its own plug-in processes, and this ends them. */
function runAlone(campaign: Campaign, plan: StudyPlan, replicate: number): Promise<Record<string, Run>> {
  return runReplicate(campaign, plan, replicate).finally(stopPlugins);
}

if (parentPort) {
  inheritPlugins();
  const { file, plan } = workerData as Pick<Batch, 'file' | 'plan'>;
  const requests = on(parentPort, 'message') as AsyncIterable<number[]>;
  const campaign = await loadCampaign(file);
  accelerate();
  for await (const [replicate] of requests) parentPort.postMessage(await runAlone(campaign, plan, replicate));
}
