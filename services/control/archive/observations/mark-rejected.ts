import { OPERATOR } from '#lib/data/quality/rejections';
import { FLAG } from '#lib/data/quality/usable-values';
import type { Rejection } from '#proto/events';
import type { Transaction } from '#services/control/store/database/database';
import { ofCampaign } from '#services/control/store/database/of-campaign';

/** Brings the stored flags of a stretch of readings into line with the rejections that stand. */
export async function markRejected(
  tx: Transaction,
  campaign: string,
  standing: readonly Rejection[],
  { platform, from, to }: Pick<Rejection, 'platform' | 'from' | 'to'>,
): Promise<void> {
  const own = JSON.stringify(standing.filter((each) => each.platform === platform));
  // A reading from before quality control has no findings at all, which means that it was not evaluated.
  await tx.$executeRaw`
    UPDATE observations SET findings = (
      SELECT coalesce(jsonb_agg(finding), '[]') FROM (
        SELECT finding FROM jsonb_array_elements(findings) AS finding WHERE finding ->> 'test' <> ${OPERATOR}
        UNION ALL
        SELECT jsonb_build_object('quantity', quantity, 'test', 'grossRange', 'flag', ${FLAG.notEvaluated}::integer)
        FROM jsonb_object_keys("values") AS quantity WHERE findings IS NULL
        UNION ALL
        SELECT jsonb_build_object('quantity', quantity, 'test', ${OPERATOR}::text, 'flag', ${FLAG.fail}::integer)
        FROM jsonb_object_keys("values") AS quantity
        WHERE EXISTS (
          SELECT FROM json_to_recordset(${own}::json) AS stretch (field text, "from" float8, "to" float8)
          WHERE time BETWEEN to_timestamp("from") AND to_timestamp("to") AND coalesce(field, quantity) = quantity)
      ) AS kept)
    WHERE ${ofCampaign(campaign)} AND platform = ${platform}
      AND time BETWEEN to_timestamp(${from}::float8) AND to_timestamp(${to}::float8)`;
}
