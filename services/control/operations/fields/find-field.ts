import { ClientError, Status } from 'nice-grpc';
import { z } from 'zod';
import type { Campaign } from '#lib/campaign/campaign';
import { thresholdIn } from '#lib/campaign/field-schema';
import type { Estimate } from '#lib/field/estimate';
import type { Field } from '#lib/field/field';
import { NotFound } from '#lib/core/refusals';
import { InputError } from '#lib/core/input-error';
import { suggestion } from '#lib/core/schema/strict-object';
import { instant, name, text } from '#lib/core/schema/values';
import type { FieldRef, GetMapResponse } from '#proto/model';
import type { Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import type { Journal } from '#services/control/store/journal/journal';

export const FIELD_PATH = '/campaigns/:campaign/fields/:field';
export const inField = inCampaign.extend({ field: name });
export const tags = ['fields'];

export function findField({ fields }: Campaign, wanted: string): Field {
  const field = fields.find((candidate) => candidate.name === wanted);
  if (field) return field;
  throw new NotFound(
    `There is no field "${wanted}". ${suggestion(
      wanted,
      fields.map((other) => other.name),
    )}`,
  );
}

/** A field, and how to ask the model service for it as of the journal's end. */
export function locateField(
  journal: Journal,
  params: { campaign: string; field: string },
): Promise<{ campaign: Campaign; field: Field; ref: Partial<FieldRef> }> {
  return journal.read(params.campaign, ({ campaign, seq }) => ({
    campaign,
    field: findField(campaign, params.field),
    ref: { campaign: params.campaign, field: params.field, minSeq: seq },
  }));
}

/** The query keys that choose which model of a field answers. */
export const viewKeys = {
  platform: text(200).optional().describe("From this platform's readings alone. Default: fused"),
  time: instant.optional().describe('Default: that of the latest reading'),
  seq: z.coerce.number().int().min(1).optional().describe('As it was known at this journal position'),
};

type View = z.output<z.ZodObject<typeof viewKeys>>;

/** Asks the model that `viewKeys` choose, and asks again if the settings, and so perhaps the nodes, change meanwhile. */
export async function askModel<T>(
  services: Services,
  params: { campaign: string; field: string },
  view: View,
  ask: (located: Awaited<ReturnType<typeof locateField>>) => Promise<T>,
): Promise<T> {
  const revision = (): Promise<number> =>
    services.journal.read(params.campaign, ({ campaign }) => campaign.definitionSeq);
  const before = await revision();
  const answer = ask(await locateView(services, params, view));
  await answer.catch(() => undefined);
  return (await revision()) === before ? answer.catch(asRefusal) : askModel(services, params, view, ask);
}

async function locateView(
  { journal, past }: Services,
  params: { campaign: string; field: string },
  { platform, time, seq }: View,
): ReturnType<typeof locateField> {
  if (seq === undefined) {
    const { ref, ...located } = await locateField(journal, params);
    return { ...located, ref: { ...ref, platform, time, settled: true } };
  }
  const head = await journal.read(params.campaign, (state) => state.seq);
  if (seq > head) throw new InputError(`seq: the journal ends at position ${head}.`);
  const campaign = await past.campaignAt(params.campaign, seq);
  const position = { seq, definitionSeq: campaign.definitionSeq };
  return {
    campaign,
    field: findField(campaign, params.field),
    ref: { ...params, platform, time, past: position },
  };
}

export function wholeMap(chunks: readonly GetMapResponse[]): Estimate {
  return {
    mean: Float64Array.from(chunks.flatMap((chunk) => chunk.mean)),
    variance: Float64Array.from(chunks.flatMap((chunk) => chunk.variance)),
  };
}

/** In the quantity's unit: as the campaign gives it, or else as a quantile now stands. */
export function shownThreshold(
  { settings }: Campaign,
  field: Field,
  threshold: number | undefined,
): number | null {
  return threshold === undefined
    ? null
    : (thresholdIn(settings.fields[field.name]).value ?? field.likelihood.toQuantity(threshold));
}

/** The index of the layer at a depth. */
export function findLayer({ chart }: Campaign, depth: number): number {
  const { depths } = chart.lattice.shape;
  if (depths.includes(depth)) return depths.indexOf(depth);
  throw new InputError(`depth: ${depth} is not a layer. Use one of: ${depths.join(', ')}.`);
}

/** Passes on what the model service finds wrong with a request. */
export function asRefusal(error: unknown): never {
  if (error instanceof ClientError && error.code === Status.NOT_FOUND) throw new NotFound(error.details);
  if (error instanceof ClientError && error.code === Status.INVALID_ARGUMENT)
    throw new InputError(error.details);
  throw error;
}
