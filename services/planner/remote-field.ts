import { concatBytes } from '#lib/core/bytes/byte-writer';
import type { Campaign } from '#lib/campaign/campaign';
import { aimOf } from '#lib/field/aim';
import { settingsOf } from '#lib/field/criteria';
import type { Estimate } from '#lib/field/estimate';
import type { Field } from '#lib/field/field';
import type { Position } from '#lib/core/geo/point';
import type { FieldView } from '#lib/planning/strategy';
import type { Waypoint } from '#proto/events';
import type { FieldRef, ModelServiceClient } from '#proto/model';
import { collect } from '#runtime/network/rpc/collect';

/** A field as the model service holds it, no older than the planner's own place in the journal. */
export function remoteField(
  model: ModelServiceClient,
  campaign: Campaign,
  field: Field,
  seq: () => number,
): FieldView {
  const ref = (time: number | undefined): FieldRef => ({
    campaign: campaign.name,
    field: field.name,
    minSeq: seq(),
    settled: false,
    time,
  });
  const locate = (positions: readonly Position[]): Waypoint[] =>
    positions.map((at) => campaign.frame.toGeoPosition(at));
  const map = async (prior: boolean, time: number | undefined): Promise<Estimate> => {
    const chunks = await collect(model.getMap({ field: ref(time), prior }));
    return { mean: joined(chunks, 'mean'), variance: joined(chunks, 'variance') };
  };
  return {
    ...aimOf(field),
    map: (time) => map(false, time),
    priorMap: (time) => map(true, time),
    async predict(places, time) {
      const times = places.some((place) => place.time !== undefined)
        ? places.map((place) => place.time ?? time ?? NaN)
        : [];
      const answer = [await model.predict({ field: ref(time), positions: locate(places), times })];
      return { mean: joined(answer, 'mean'), variance: joined(answer, 'variance') };
    },
    async score(criterion, designs, pending, time) {
      const { name, ...parameters } = settingsOf(criterion);
      const places = [...new Set(designs.flat())];
      const indices = new Map(places.map((place, index) => [place, index]));
      const { gains } = await model.score({
        field: ref(time),
        criterion: name,
        parameters,
        places: locate(places),
        designs: designs.map((design) => ({ places: design.map((place) => indices.get(place) ?? 0) })),
        pending: locate(pending),
      });
      return gains;
    },
    async scoreNodes(criterion, pending, time, nodes) {
      if (nodes?.length === 0) return new Float64Array();
      const { name, ...parameters } = settingsOf(criterion);
      const request = {
        field: ref(time),
        criterion: name,
        parameters,
        pending: locate(pending),
        nodes: nodes?.slice(),
      };
      return joined(await collect(model.scoreNodes(request)), 'gains');
    },
    async joint(positions, pending, time) {
      const chunks = await collect(
        model.getJoint({ field: ref(time), positions: locate(positions), pending: locate(pending) }),
      );
      const covariance = new Float64Array(positions.length ** 2);
      new Uint8Array(covariance.buffer).set(concatBytes(chunks.map((chunk) => chunk.covariance)));
      return { mean: joined(chunks, 'mean'), noiseVariance: joined(chunks, 'noiseVariance'), covariance };
    },
  };
}

function joined<Key extends string>(chunks: readonly Record<Key, number[]>[], key: Key): Float64Array {
  return Float64Array.from(chunks.flatMap((chunk) => chunk[key]));
}
