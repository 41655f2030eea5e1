import { z } from 'zod';
import type { Page } from '#lib/api/views';
import { strictObject } from '#lib/core/schema/strict-object';
import { name } from '#lib/core/schema/values';

export const inCampaign = z.object({ campaign: name });

const paging = {
  cursor: z
    .string()
    .regex(/^\d{1,15}$/, 'must be the "next" of an earlier page.')
    .transform(Number)
    .optional(),
  limit: z.coerce.number().int().min(1).max(10_000).default(1000),
};

export function pageQuery<Shape extends z.ZodRawShape>(
  filters: Shape,
): z.ZodObject<Shape & typeof paging, z.core.$strict> {
  return strictObject({ ...filters, ...paging });
}

/** `rows` holds more than `limit` if there is a further page. */
export function toPage<Row, Item>(
  rows: readonly Row[],
  limit: number,
  cursorOf: (row: Row) => string | number | bigint,
  toItem: (row: Row) => Item,
): Page<Item> {
  return {
    items: rows.slice(0, limit).map(toItem),
    next: rows.length > limit ? String(cursorOf(rows[limit - 1])) : null,
  };
}
