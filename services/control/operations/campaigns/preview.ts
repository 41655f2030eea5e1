// What a change of settings would do, by the same rules that then do it.
import { isDeepStrictEqual } from 'node:util';
import type { PreviewView } from '#lib/api/life-views';
import type { Campaign } from '#lib/campaign/campaign';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import { InputError } from '#lib/core/input-error';
import { faultOfRunning } from '#lib/fleet/commanding/check-delivery';
import { isBefore } from '#lib/fleet/commanding/commands';
import { recheckUnsent } from '#lib/fleet/commanding/recheck-unsent';
import { digestOf, holdingDigest } from '#runtime/journal/settings-digest';
import { now } from '#runtime/service/clock';
import { identitiesOf, rivalOf } from '#services/control/store/holds';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import type { Services } from '#services/control/web/http/api';
import { readAmendments } from '../fields/amendment-store.js';
import { checkSettings, type DefineOptions, keptFits } from './define-campaign.js';

type Effect = PreviewView['effects'][number];

export async function previewSettings(
  { journal, database }: Pick<Services, 'journal' | 'database'>,
  given: Campaign,
  options: Pick<DefineOptions, 'actor' | 'role' | 'edit'>,
): Promise<PreviewView> {
  const fitted = (await readAmendments(database, given.name)).parameters.map(({ field }) => field);
  const { before, ...preview } = await journal.read(given.name, (state) => {
    const { campaign } = state;
    const after = { ...given, simulated: campaign.simulated };
    const changes = changedKeys(campaign, after);
    const effects = [
      ...linkEffects(campaign, after),
      ...commandEffects(state, after),
      ...modelEffects(campaign, after, fitted),
    ];
    const refusal = refusalOf(() =>
      checkSettings(state, after, { ...options, simulated: campaign.simulated }),
    );
    return {
      before: campaign,
      revision: campaign.definitionSeq,
      refusal,
      changes,
      effects: changes.length > 0 ? effects : [],
    };
  });
  for (const vehicle of given.vehicles) {
    const [was, identities] = [
      before.vehicles.find(({ name }) => name === vehicle.name),
      identitiesOf(before, vehicle),
    ];
    if (was && isDeepStrictEqual(identitiesOf(before, was), identities)) continue;
    const rival = await rivalOf(database, given.name, identities);
    const text = `${vehicle.name} is held by the campaign ${rival?.campaign}, and is not connected until you take it over.`;
    if (rival) preview.effects.push({ kind: 'vehicle', disrupts: true, text });
  }
  return preview;
}

function refusalOf(check: () => void): string | null {
  try {
    check();
    return null;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

/** Down to a vehicle's or a field's own keys. One that names a file has changed if the file has. */
function changedKeys(before: Campaign, after: Campaign): string[] {
  const [was, is] = [before, after].map((campaign) => {
    const { vehicles, ...rest } = campaign.settings;
    const digests = new Map<string, string>();
    const visit = (value: unknown, key: string, levels: number): void => {
      if (levels > 0 && typeof value === 'object' && value !== null && !Array.isArray(value))
        for (const [name, inner] of Object.entries(value)) visit(inner, `${key}.${name}`, levels - 1);
      else if (value !== undefined) digests.set(key, digestOf(campaign, value, 'named'));
    };
    const byName = Object.fromEntries(vehicles.map((vehicle) => [vehicle.name, vehicle]));
    for (const [key, value] of Object.entries({ ...rest, vehicles: byName }))
      visit(value, key, key === 'fields' || key === 'vehicles' ? 2 : 1);
    return digests;
  });
  const changed = [...new Set([...is.keys(), ...was.keys()])].filter((key) => was.get(key) !== is.get(key));
  // One that comes or goes is named once, and not by each of its keys.
  const isIn = (digests: Map<string, string>, part: string): boolean =>
    [...digests.keys()].some((key) => key.startsWith(`${part}.`));
  const named = changed.map((key) => {
    const part = /^(fields|vehicles)\..*(?=\.)/.exec(key)?.[0];
    return part && isIn(was, part) !== isIn(is, part) ? part : key;
  });
  return [...new Set(named)];
}

function linkEffects(before: Campaign, after: Campaign): Effect[] {
  const linksOf = (vehicles: readonly CampaignVehicle[]): Map<string, unknown> =>
    new Map(
      vehicles.flatMap(({ name, links }) =>
        links.map((link) => [`The ${link.name} link of ${name}`, link.settings] as const),
      ),
    );
  const [was, is] = [linksOf(before.vehicles), linksOf(after.vehicles)];
  const changed = [...new Set([...was.keys(), ...is.keys()])].flatMap((link): Effect[] => {
    if (isDeepStrictEqual(was.get(link), is.get(link))) return [];
    const fate = !was.has(link) ? 'is opened' : is.has(link) ? 'is closed and opened again' : 'is closed';
    return [{ kind: 'link', disrupts: was.has(link), text: `${link} ${fate}.` }];
  });
  const rest = [...was].some(([link, settings]) => isDeepStrictEqual(is.get(link), settings));
  const text = changed.length > 0 ? 'Every other link stays up.' : 'Every link stays up.';
  return rest ? [...changed, { kind: 'link', disrupts: false, text }] : changed;
}

function commandEffects(state: CampaignState, after: Campaign): Effect[] {
  const waiting = recheckUnsent(state, after, now()).map(({ command: { type, vehicle }, fault }): Effect => {
    const text = `The ${type} command that waits for ${vehicle} ${fault ? `is cancelled. ${fault}` : 'stands.'}`;
    return { kind: 'command', disrupts: fault !== undefined, text };
  });
  const others = [...state.members].flatMap(([name, member]) => {
    const effects = member.state.open.flatMap((command): Effect[] => {
      const fault = !isBefore(command.stage, 'sent') && faultOfRunning(after, member.state, command);
      return fault
        ? [
            {
              kind: 'command',
              disrupts: true,
              text: `${name} is running a plan which ${fault}. Send it a new one.`,
            },
          ]
        : [];
    });
    const { control } = after.vehicles.find((vehicle) => vehicle.name === name) ?? member.vehicle;
    if (control !== member.vehicle.control && control !== member.state.control && !member.state.aborted)
      effects.push({ kind: 'vehicle', disrupts: false, text: `Control of ${name} becomes ${control}.` });
    return effects;
  });
  return [...waiting, ...others];
}

function modelEffects(before: Campaign, after: Campaign, fitted: readonly string[]): Effect[] {
  const kept = keptFits(before, after);
  const gone = before.fields.filter(({ name }) => !after.fields.some((field) => field.name === name));
  const effects = after.fields.map(({ name }): Effect => {
    const isRefitted =
      !kept.includes(name) && !isDeepStrictEqual(before.settings.fields[name], after.settings.fields[name]);
    const isLost = fitted.includes(name) && isRefitted;
    const fit = isLost
      ? ' Its fitted parameters give way to the new settings.'
      : fitted.includes(name)
        ? ' Its fitted parameters stay.'
        : '';
    const fate =
      holdingDigest(before, name) === holdingDigest(after, name)
        ? 'goes on as it is'
        : 'is built again from the stored readings';
    return { kind: 'model', disrupts: isLost, text: `The ${name} model ${fate}.${fit}` };
  });
  return [
    ...effects,
    ...gone.map(({ name }): Effect => ({
      kind: 'model',
      disrupts: true,
      text: `${name} is no longer mapped. Its readings stay.`,
    })),
  ];
}
