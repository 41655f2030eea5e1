import type { Outline } from '#lib/campaign/outline';
import { doChartwork, type Task, type TaskInput, type TaskResult } from '#lib/fleet/commanding/chartwork';
import {
  type DefinedCampaign,
  keyOf,
  pack,
  type PackedCampaign,
  unpack,
} from '#runtime/journal/open-definition';
import { type Job, Overdue, Workshop } from './workshop.js';

export interface ChartQuestion {
  key: string;
  /** Sent only to a thread that has answered that it lacks it. */
  packed?: PackedCampaign;
  task: Task | 'outline';
  input?: unknown[];
}
export type ChartAnswer = { value: unknown } | undefined;

/** Seconds: for the work on one command, and to open a campaign, which has been done once already. */
const [TASK_LIMIT, OPEN_LIMIT] = [30, 600];

/** Opens campaigns, routes and checks commands for the thread that carries them. */
export interface Chartroom {
  open: (packed: PackedCampaign) => Promise<DefinedCampaign>;
  /** `trial` marks work that no vehicle waits for, and fires when its caller has gone. */
  work<Name extends Task>(
    campaign: DefinedCampaign,
    task: Name,
    input: TaskInput<Name>,
    trial?: AbortSignal,
  ): Promise<TaskResult<Name>>;
}

/** For a thread that carries no commands. */
export const IN_PLACE: Chartroom = {
  open: unpack,
  work: (campaign, task, input) => Promise.resolve().then(() => doChartwork(campaign, task, input)),
};

export class ChartThreads implements Chartroom {
  private readonly workshop = new Workshop(new URL('./chart-thread.js', import.meta.url));

  constructor() {
    this.workshop.warmUp();
  }

  readonly open = async (packed: PackedCampaign): Promise<DefinedCampaign> => {
    const job = { owner: `${packed.name}/opening`, seconds: OPEN_LIMIT };
    const outline = await this.ask(job, { key: keyOf(packed), task: 'outline' }, () => packed);
    return unpack(packed, outline as Outline | undefined);
  };

  work<Name extends Task>(
    campaign: DefinedCampaign,
    task: Name,
    input: TaskInput<Name>,
    trial?: AbortSignal,
  ): Promise<TaskResult<Name>> {
    const job = { owner: `${campaign.name}${trial ? '/trial' : ''}`, seconds: TASK_LIMIT, abandoned: trial };
    return this.ask(job, { key: keyOf(campaign), task, input }, () => pack(campaign)) as Promise<
      TaskResult<Name>
    >;
  }

  close(): Promise<void> {
    return this.workshop.close();
  }

  private ask(job: Job, question: ChartQuestion, packed: () => PackedCampaign): Promise<unknown> {
    return this.workshop.run(job, async (ask) => {
      const answer = (await ask(question)) ?? (await ask({ ...question, packed: packed() }));
      return (answer as ChartAnswer)?.value;
    });
  }
}

/** A path that cannot be checked in time is not safe. Any other failure is thrown again. */
export function asFault(error: unknown): string {
  if (!(error instanceof Overdue)) throw error;
  return `It could not be checked within ${TASK_LIMIT} s. Send a shorter path.`;
}
