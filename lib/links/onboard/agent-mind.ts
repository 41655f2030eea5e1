import { fieldReadings } from '#lib/campaign/field-readings';
import { fieldsFor, viewFor } from '#lib/campaign/steered-fields';
import { createModel } from '#lib/field/create-model';
import type { Field } from '#lib/field/field';
import type { FieldModel } from '#lib/field/field-model';
import type { Fleet, FleetMember } from '#lib/fleet/fleet';
import { Pilot, type PilotHost } from '#lib/fleet/steering/pilot';
import { localField } from '#lib/planning/local-field';
import type { FieldView } from '#lib/planning/strategy';
import type { Event } from '#proto/events';
import { OnboardTuning } from './onboard-tuning.js';
import { Sieve } from './sieve.js';

/** An agent's models of the fields that it steers by, and the pilot that asks them. */
export class AgentMind {
  private readonly maps: { field: Field; model: FieldModel; tuning: OnboardTuning }[];
  private readonly sieve: Sieve;
  private appointed: Pilot | undefined;

  constructor(
    private readonly fleet: Fleet,
    private readonly member: FleetMember,
    private readonly host: Pick<PilotHost, 'now' | 'isCalledHome'>,
  ) {
    const { campaign } = fleet;
    this.sieve = new Sieve(campaign);
    this.maps = fieldsFor(campaign, member.vehicle.strategy).map((field) => {
      const model = createModel(field, campaign.chart.lattice);
      return { field, model, tuning: new OnboardTuning(campaign, field, model) };
    });
  }

  get tunings(): OnboardTuning[] {
    return this.maps.map(({ tuning }) => tuning);
  }

  get pilot(): Pilot {
    const { fleet, member, host, maps } = this;
    const viewOf = ({ name }: Field): FieldView => {
      const { model, field } = maps.find((map) => map.field.name === name) ?? maps[0];
      return localField(model, field);
    };
    return (this.appointed ??= new Pilot(fleet, member, {
      ...host,
      field: viewFor(fleet.campaign, member.vehicle.strategy, viewOf),
    }));
  }

  /** A pilot is made for one strategy and one vehicle's settings. */
  appointPilot(): void {
    this.appointed = undefined;
  }

  learn({ body }: Event): void {
    if (body?.$case === 'refit') for (const { tuning } of this.maps) tuning.apply(body.refit);
    if (body?.$case !== 'readings') return;
    const usable = this.sieve.pass(body.readings);
    for (const { field, tuning } of this.maps)
      tuning.assimilate(fieldReadings(this.fleet.campaign, field.name, usable));
  }

  release(): void {
    for (const { model } of this.maps) model.release();
  }
}
