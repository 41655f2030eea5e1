import { ServerError, Status } from 'nice-grpc';
import { CRITERION_NAMES } from '#lib/field/criteria';
import type { FieldModel } from '#lib/field/field-model';
import type { Position } from '#lib/geo/point';
import { InputError } from '#lib/input-error';
import type { Waypoint } from '#proto/events';
import type { FieldRef, ModelServiceImplementation } from '#proto/model';
import type { JournalFollower } from '#runtime/journal/journal-follower';
import type { CampaignModels } from './campaign-models.js';

/** Nodes in a message, well under gRPC's 4 MB. */
const CHUNK = 50_000;

interface Found {
  model: FieldModel;
  seq: number;
  locate: (waypoints: Waypoint[]) => Position[];
}

export function modelRpc(follower: JournalFollower<CampaignModels>): ModelServiceImplementation {
  async function find(ref: FieldRef | undefined): Promise<Found> {
    if (!ref) throw new InputError('The request names no field.');
    const reached = await follower.reach(ref.campaign, ref.minSeq);
    const model = reached?.projection.fields.get(ref.field);
    if (!reached || !model) {
      throw new ServerError(
        Status.NOT_FOUND,
        `No campaign "${ref.campaign}" has a field "${ref.field}" at position ${ref.minSeq}.`,
      );
    }
    const { frame } = reached.projection.campaign;
    const locate = (waypoints: Waypoint[]): Position[] =>
      waypoints.map((waypoint) => {
        const position = frame.toPosition(waypoint);
        if (Number.isFinite(position.east + position.north + position.depth)) return position;
        throw new InputError(`${waypoint.lat}, ${waypoint.lon}, ${waypoint.depth} is not a position.`);
      });
    return { model, seq: reached.seq, locate };
  }

  return {
    async predict({ field, positions }) {
      const { model, seq, locate } = await find(field);
      const { mean, variance } = model.predict(locate(positions));
      return { seq, mean: [...mean], variance: [...variance] };
    },

    async score({ field, criterion, designs, pending }) {
      const { model, seq, locate } = await find(field);
      const known = CRITERION_NAMES.find((name) => name === criterion);
      if (!known) throw new InputError(`The criterion must be one of: ${CRITERION_NAMES.join(', ')}.`);
      return {
        seq,
        gains: model.score(
          known,
          designs.map(({ positions }) => locate(positions)),
          locate(pending),
        ),
      };
    },

    async *getMap({ field }) {
      const { model, seq } = await find(field);
      const { mean, variance } = model.map();
      for (let at = 0; at < mean.length; at += CHUNK) {
        yield {
          seq,
          mean: [...mean.subarray(at, at + CHUNK)],
          variance: [...variance.subarray(at, at + CHUNK)],
        };
      }
    },
  };
}
