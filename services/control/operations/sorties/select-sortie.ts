import { NotFound } from '#lib/core/refusals';
import { refuse } from '#lib/core/schema/problems';
import type { Selection } from '#lib/data/selections/selection';
import { sortiesOf } from '#lib/fleet/sorties/sortie-list';
import type { Api, Services } from '#services/control/web/http/api';

/** Seconds. A sortie's bounds are given to the millisecond. */
const ROUNDING = 0.0005;

/** On every route added after this that takes ?sortie=, narrows platform, from and to, which are all that queries know. */
export function selectSortie(api: Api, { journal }: Services): void {
  api.addHook('preHandler', async ({ params, query }) => {
    const [{ campaign }, selection] = [params as { campaign?: string }, query as Selection];
    const { sortie: number, platform, from = -Infinity, to = Infinity } = selection;
    if (campaign === undefined || typeof number !== 'number') return;
    const sorties = await journal.read(campaign, ({ record }) => sortiesOf(record));
    const sortie = sorties.find((each) => each.number === number);
    if (!sortie)
      throw new NotFound(`sortie: there is no sortie ${number}. ${campaign} has ${sorties.length}.`);
    if (platform?.includes(sortie.vehicle) === false)
      refuse(['platform'], `sortie ${number} is of ${sortie.vehicle}. Leave it out.`);
    const [launched, recovered] = [sortie.launch, sortie.recovery].map((at) =>
      at ? Date.parse(at.time) / 1000 : Infinity,
    );
    const [start, end] = [Math.max(from, launched - ROUNDING), Math.min(to, recovered + ROUNDING)];
    if (start > end) refuse(['sortie'], `${number} lies outside from and to.`);
    Object.assign(selection, {
      platform: [sortie.vehicle],
      from: start,
      to: end < Infinity ? end : undefined,
    });
  });
}
