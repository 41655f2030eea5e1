import type { Campaign } from '#lib/campaign/campaign';
import { viewFor } from '#lib/campaign/steered-fields';
import { aimOf } from '#lib/field/aim';
import type { Field } from '#lib/field/field';
import type { Design, FieldModel } from '#lib/field/field-model';
import { Fleet } from '#lib/fleet/fleet';
import { isCalledHome } from '#lib/fleet/progress/goal';
import { Navigator } from '#lib/fleet/steering/navigator';
import { intentionsOfOthers } from '#lib/fleet/steering/outset';
import { InputError } from '#lib/core/input-error';
import type { Plan } from '#lib/planning/plan-ahead';
import type { FieldView } from '#lib/planning/strategy';
import type { Decision, Event } from '#proto/events';
import { JournalModels } from '#services/model/journal-models';

/** Makes a decision again. `journal` starts at the first event, and reaches the model's last answer. */
export async function recompute(
  campaign: Campaign,
  journal: readonly Event[],
  vehicle: string,
  { seq, seed, time, after, answerSeqs, clock }: Decision,
): Promise<Plan> {
  const fleet = new Fleet(campaign);
  for (const event of journal.slice(0, seq)) fleet.apply(event);
  const member = fleet.members.get(vehicle);
  if (!member?.state.fix) throw new InputError(`${vehicle} had not reported by journal position ${seq}.`);

  const models = new JournalModels(campaign);
  let [answers, applied] = [0, 0];
  /** The model as it was for its next answer. */
  const answering = (name: string): FieldModel => {
    for (const upTo = answerSeqs.at(answers++) ?? seq; applied < upTo;) models.apply(journal[applied++]);
    return models.fused(name);
  };
  // Positions reached the model in degrees, and that rounding can settle a tie.
  const sent = (design: Design): Design =>
    design.map((at) => campaign.frame.toPosition(campaign.frame.toGeoPosition(at)));
  const viewOf = (field: Field): FieldView => {
    const model = (): FieldModel => answering(field.name);
    return {
      ...aimOf(field),
      map: (when) => Promise.resolve(model().map(when)),
      priorMap: (when) => Promise.resolve(model().priorMap(when)),
      predict: (places, when) =>
        Promise.resolve(
          model().predict(
            sent(places).map((at, k) => ({ ...at, time: places[k].time })),
            when,
          ),
        ),
      score: (criterion, designs, pending, when) =>
        Promise.resolve(model().score(criterion, designs.map(sent), sent(pending), when)),
      scoreNodes: (criterion, pending, when, nodes) =>
        Promise.resolve(
          nodes?.length === 0
            ? new Float64Array()
            : model().scoreNodes(criterion, sent(pending), when, nodes),
        ),
      joint: (positions, pending, when) =>
        Promise.resolve(model().joint(sent(positions), sent(pending), when)),
    };
  };
  const field = viewFor(campaign, member.vehicle.strategy, viewOf);
  const told = [...clock];
  try {
    return await new Navigator(fleet, member, field).plan(member.state.fix, {
      time,
      seed,
      intentions: intentionsOfOthers(fleet, vehicle),
      after: member.state.command(after),
      isCalledHome: isCalledHome(fleet),
      elapsed: () => told.shift() ?? 0,
    });
  } finally {
    models.release();
  }
}
