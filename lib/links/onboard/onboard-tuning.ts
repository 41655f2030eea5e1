import type { Campaign } from '#lib/campaign/campaign';
import { AUTO_METHOD } from '#lib/campaign/field-amendments';
import type { Tuned } from '#lib/field/auto/fit-tuning';
import { SelfTuning } from '#lib/field/auto/self-tuning';
import type { TuningTask } from '#lib/field/auto/tuning-task';
import type { Field } from '#lib/field/field';
import type { FieldModel } from '#lib/field/field-model';
import { stageOf } from '#lib/field/fitting/fit-auto';
import type { RefitStage } from '#proto/events';

/** The agent's refits of `auto`. Each goes through its log, so that a restart steers by the same parameters. */
export class OnboardTuning extends SelfTuning {
  private isBusy = false;
  private result: RefitStage | undefined;
  /** The shore may send other settings, which the log's earlier fits do not suit. */
  private readonly settings: string;
  private readonly name: string;

  constructor(campaign: Campaign, field: Field, model: FieldModel) {
    super(field, campaign.chart.lattice, model);
    this.name = field.name;
    this.settings = JSON.stringify({ ...campaign.settings.fields[field.name], threshold: undefined });
  }

  /** Starts a fit if one is due, and never waits for it. Returns one that has ended, for the log. */
  poll(tune: (task: TuningTask) => Promise<Tuned>): RefitStage | undefined {
    const { result, settings, name } = this;
    if (result) {
      [this.result, this.isBusy] = [undefined, false];
      return result;
    }
    const task = this.isBusy ? undefined : this.nextTask();
    if (!task) return undefined;
    this.isBusy = true;
    void tune(task).then((tuned) => {
      const fit = JSON.stringify({ settings, tuning: tuned.tuning, isFitted: tuned.isFitted });
      this.result = {
        id: '',
        field: name,
        method: AUTO_METHOD,
        stage: stageOf(tuned),
        fit,
        reason: tuned.reason,
      };
    });
    return undefined;
  }

  apply({ field, fit }: RefitStage): void {
    const { settings, ...tuned } = JSON.parse(fit) as Tuned & { settings: string };
    if (field === this.name && settings === this.settings) this.adopt(tuned);
  }
}
