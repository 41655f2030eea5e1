import { ClientError, Status } from 'nice-grpc';
import type { Campaign } from '#lib/campaign/campaign';
import type { Field } from '#lib/field/field';
import { NotFound } from '#lib/fleet/refusals';
import { InputError } from '#lib/input-error';
import { suggestion } from '#lib/schema/strict-object';
import { name } from '#lib/schema/values';
import type { FieldRef } from '#proto/model';
import { inCampaign } from '../http/paging.js';
import type { Journal } from '../journal/journal.js';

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

/** Passes on what the model service finds wrong with a request. */
export function asRefusal(error: unknown): never {
  if (error instanceof ClientError && error.code === Status.NOT_FOUND) throw new NotFound(error.details);
  if (error instanceof ClientError && error.code === Status.INVALID_ARGUMENT)
    throw new InputError(error.details);
  throw error;
}
