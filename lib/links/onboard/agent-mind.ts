import { fieldFor } from '#lib/campaign/campaign';
import { fieldReadings } from '#lib/campaign/field-readings';
import { createModel } from '#lib/field/create-model';
import type { Field } from '#lib/field/field';
import type { FieldModel } from '#lib/field/field-model';
import type { Fleet, FleetMember } from '#lib/fleet/fleet';
import { Pilot } from '#lib/fleet/steering/pilot';
import { localField } from '#lib/planning/local-field';
import type { Event } from '#proto/events';
import { OnboardTuning } from './onboard-tuning.js';
import { Sieve } from './sieve.js';

/** An agent's model of the field that it steers by, and the pilot that asks it. */
export class AgentMind {
  readonly tuning: OnboardTuning;
  private readonly field: Field;
  private readonly model: FieldModel;
  private readonly sieve: Sieve;
  private appointed: Pilot | undefined;

  constructor(
    private readonly fleet: Fleet,
    private readonly member: FleetMember,
    private readonly now: () => number,
  ) {
    const { campaign } = fleet;
    this.field = fieldFor(campaign, member.vehicle.strategy);
    this.sieve = new Sieve(campaign);
    this.model = createModel(this.field, campaign.chart.lattice);
    this.tuning = new OnboardTuning(campaign, this.field, this.model);
  }

  get pilot(): Pilot {
    const { fleet, member, now, model, field } = this;
    return (this.appointed ??= new Pilot(fleet, member, { now, field: localField(model, field) }));
  }

  /** A pilot is made for one strategy and one vehicle's settings. */
  appointPilot(): void {
    this.appointed = undefined;
  }

  learn({ body }: Event): void {
    if (body?.$case === 'refit') this.tuning.apply(body.refit);
    if (body?.$case !== 'readings') return;
    this.tuning.assimilate(
      fieldReadings(this.fleet.campaign, this.field.name, this.sieve.pass(body.readings)),
    );
  }

  release(): void {
    this.model.release();
  }
}
