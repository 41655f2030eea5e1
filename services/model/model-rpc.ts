import { ServerError, Status } from 'nice-grpc';
import { type Criterion, criterionSettings } from '#lib/field/criteria';
import type { FieldModel } from '#lib/field/field-model';
import { assess } from '#lib/fleet/progress/assess';
import type { Position } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { parseDocument } from '#lib/core/schema/problems';
import { suggestion } from '#lib/core/schema/strict-object';
import { localField } from '#lib/planning/local-field';
import { consultant } from '#lib/planning/plugins/consult';
import { installedAdditions } from '#lib/planning/plugins/installed';
import { withPluginCriteria } from '#lib/planning/plugins/plugin-criteria';
import type { FieldView } from '#lib/planning/strategy';
import type { Waypoint } from '#proto/events';
import type { CriterionParameters, FieldRef, ModelServiceImplementation } from '#proto/model';
import type { JournalFollower } from '#runtime/journal/journal-follower';
import type { CampaignModels } from './campaign-models.js';
import type { FieldModels } from './field-models.js';
import { fieldStatus } from './field-status.js';

/** Values in a message, well under gRPC's 4 MB. */
const CHUNK = 50_000;

interface Found {
  campaign: CampaignModels;
  models: FieldModels;
  model: FieldModel;
  /** The model, which can also score by plug-ins' criteria. */
  view: FieldView;
  seq: number;
  time: number | undefined;
  locate: (waypoints: Waypoint[]) => Position[];
}

export function modelRpc(follower: JournalFollower<CampaignModels>): ModelServiceImplementation {
  const consult = consultant('criteria');
  async function find(ref: FieldRef | undefined): Promise<Found> {
    if (!ref) throw new InputError('The request names no field.');
    if (!Number.isFinite(ref.time ?? 0)) throw new InputError(`${ref.time ?? 0} is not a time.`);
    const campaign = (await follower.reach(ref.campaign, ref.minSeq))?.projection;
    if (ref.settled) await campaign?.settle();
    const past = ref.past && (await campaign?.past.at(ref.past));
    const models = past ? past.models.fields.get(ref.field) : campaign?.fieldNamed(ref.field);
    if (!campaign || !models) {
      throw new ServerError(
        Status.NOT_FOUND,
        `No campaign "${ref.campaign}" has a field "${ref.field}" at position ${ref.minSeq}.`,
      );
    }
    const { platform } = ref;
    const model = platform === undefined ? models.fused : models.of(platform);
    if (!model) {
      throw new ServerError(
        Status.NOT_FOUND,
        `"${platform ?? ''}" has no readings of ${ref.field} in use. ${suggestion(platform ?? '', models.platforms)}`,
      );
    }
    const { frame, chart } = (past ?? campaign).campaign;
    const locate = (waypoints: Waypoint[]): Position[] =>
      waypoints.map((waypoint) => {
        const position = frame.toPosition(waypoint);
        if (Number.isFinite(position.east + position.north + position.depth)) return position;
        throw new InputError(`${waypoint.lat}, ${waypoint.lon}, ${waypoint.depth} is not a position.`);
      });
    const view = withPluginCriteria(localField(model, models.field), chart.lattice, consult);
    return { campaign, models, model, view, seq: (past?.models ?? campaign).seq, time: ref.time, locate };
  }

  return {
    async predict({ field, positions, times }) {
      const { model, seq, time, locate } = await find(field);
      const places = locate(positions).map((position, k) => ({
        ...position,
        time: Number.isFinite(times[k]) ? times[k] : undefined,
      }));
      const { mean, variance } = model.predict(places, time);
      return { seq, mean: [...mean], variance: [...variance] };
    },

    async score({ field, criterion, parameters, designs, places, pending }) {
      const { view, seq, time, locate } = await find(field);
      const shared = locate(places);
      const placeAt = (index: number): Position => {
        if (index < shared.length) return shared[index];
        throw new InputError(`A design names place ${index}, and there are ${shared.length}.`);
      };
      const located = designs.map((design) => [...locate(design.positions), ...design.places.map(placeAt)]);
      return {
        seq,
        gains: await view.score(toCriterion(criterion, parameters), located, locate(pending), time),
      };
    },

    async *scoreNodes({ field, criterion, parameters, pending, nodes }) {
      const { view, seq, time, locate } = await find(field);
      const chosen = nodes.length > 0 ? nodes : undefined;
      const gains = await view.scoreNodes(toCriterion(criterion, parameters), locate(pending), time, chosen);
      for (let at = 0; at < gains.length; at += CHUNK) yield { seq, gains: chunk(gains, at) };
    },

    async *getJoint({ field, positions, pending }) {
      const { model, seq, time, locate } = await find(field);
      const { mean, noiseVariance, covariance } = model.joint(locate(positions), locate(pending), time);
      for (let at = 0; at < covariance.length; at += CHUNK) {
        const bytes = new Uint8Array(covariance.slice(at, at + CHUNK).buffer);
        yield { seq, mean: chunk(mean, at), noiseVariance: chunk(noiseVariance, at), covariance: bytes };
      }
    },

    async getStatus({ field, fusedOnly }) {
      const { campaign, models } = await find(field);
      return fieldStatus(campaign, models, fusedOnly);
    },

    async getExtent({ field }) {
      return (await find(field)).model.extent();
    },

    async assess({ field, distance, milestones, last }) {
      const { campaign, models, model, locate } = await find(field);
      const located = milestones.map((milestone) => ({ ...milestone, readings: locate(milestone.readings) }));
      return {
        progress: assess(campaign.campaign, models.field, model, { distance, milestones: located, last }),
      };
    },

    async getRefitProgress({ field, id }) {
      const { campaign } = await find(field);
      return { progress: campaign.refitter.progress.get(id) ?? 0 };
    },

    async *getMap({ field, prior }) {
      const { model, seq, time } = await find(field);
      const { mean, variance } = prior ? model.priorMap(time) : model.map(time);
      for (let at = 0; at < mean.length; at += CHUNK)
        yield { seq, mean: chunk(mean, at), variance: chunk(variance, at) };
    },
  };
}

function toCriterion(name: string, parameters: CriterionParameters | undefined): Criterion {
  const { options = '{}', ...builtIn } = parameters ?? {};
  if (!installedAdditions().criteria.some((added) => added.name === name))
    return parseDocument(criterionSettings, { name, ...builtIn });
  try {
    return { ...(JSON.parse(options) as object), name } as Criterion;
  } catch {
    throw new InputError("The criterion's options must be a JSON object.");
  }
}

function chunk(values: Float64Array, start: number): number[] {
  return [...values.subarray(start, start + CHUNK)];
}
