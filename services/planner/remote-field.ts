import type { Campaign } from '#lib/campaign/campaign';
import type { Field } from '#lib/field/field';
import type { Position } from '#lib/geo/point';
import type { FieldView } from '#lib/planning/strategy';
import type { Waypoint } from '#proto/events';
import type { FieldRef, ModelServiceClient } from '#proto/model';

/** A field as the model service holds it, no older than the planner's own place in the journal. */
export function remoteField(
  model: ModelServiceClient,
  campaign: Campaign,
  field: Field,
  seq: () => number,
): FieldView {
  const ref = (): FieldRef => ({ campaign: campaign.name, field: field.name, minSeq: seq() });
  const locate = (positions: readonly Position[]): Waypoint[] =>
    positions.map((at) => campaign.frame.toGeoPosition(at));
  return {
    hasThreshold: field.threshold !== undefined,
    async predict(positions) {
      const { mean, variance } = await model.predict({ field: ref(), positions: locate(positions) });
      return { mean: Float64Array.from(mean), variance: Float64Array.from(variance) };
    },
    async score(criterion, designs, pending) {
      const located = designs.map((design) => ({ positions: locate(design) }));
      return (await model.score({ field: ref(), criterion, designs: located, pending: locate(pending) }))
        .gains;
    },
  };
}
