import { isDeepStrictEqual } from 'node:util';
import type { Role } from '#lib/api/people';
import type { Campaign } from '#lib/campaign/campaign';
import { describesRoutines } from '#lib/campaign/campaign-additions';
import { InputError } from '#lib/core/input-error';
import { refuse } from '#lib/core/schema/problems';
import { checkDepartures } from '#lib/fleet/commanding/check-departures';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import type { Definition } from '#proto/events';
import { sha256 } from '#runtime/system/secrets';
import type { Transaction } from '#services/control/store/database/database';
import { findEvents } from '#services/control/store/journal/event-store';
import { checkSettingsChange } from '#services/control/web/access/check-settings-change';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import type { Journal } from '#services/control/store/journal/journal';
import { Conflict } from '#lib/core/refusals';
import { storeFile } from './file-store.js';

/** A definition travels in one gRPC message. */
const MAX_DOCUMENT_LENGTH = 1_000_000;

export interface DefineOptions {
  actor: string;
  role: Role;
  /** Makes it a rehearsal. One that has begun stays one. */
  simulated: boolean;
  mayReplace: boolean;
  /** For an edit of the settings at `revision`, with what it changes. */
  edit?: { revision: number; summary: string };
}

export type Defined = 'created' | 'changed' | 'unchanged';

/** Creates a campaign or replaces its settings. Its journal so far is kept. */
export function defineCampaign(
  journal: Journal,
  campaign: Campaign,
  options: DefineOptions,
): Promise<Defined> {
  const { name } = campaign;
  const { actor, edit } = options;
  const settings = settingsOf(campaign);
  const { document } = settings;
  if (document.length > MAX_DOCUMENT_LENGTH) {
    throw new InputError(
      `The campaign is ${document.length} characters as JSON, and the limit is ${MAX_DOCUMENT_LENGTH}. Move its polygons to CSV files.`,
    );
  }
  // The journal keeps files in a protobuf map, which cannot hold this one key.
  if (campaign.files.has('__proto__'))
    refuse([], 'A file cannot be called __proto__. Upload it under another name.');
  return journal.write(
    name,
    async (ledger, tx) => {
      const state = ledger.fleet;
      const isNew = state.seq === 0;
      if (!isNew && !options.mayReplace)
        throw new Conflict(`There is already a campaign "${name}". PUT to it to change its settings.`);
      if (edit && edit.revision !== state.campaign.definitionSeq)
        throw new Conflict("Someone else has changed the campaign's settings. Look at them, and try again.");
      const simulated = isRehearsal(state, options.simulated);
      if (!isNew && simulated === state.campaign.simulated && isSame(settingsOf(state.campaign), settings))
        return 'unchanged';

      checkSettingsChange(isNew ? undefined : state, campaign, { ...options, simulated });
      checkDepartures(state, campaign);
      const desk = new CommandDesk(ledger);
      desk.cancelUnsafe(campaign);
      for (const { name: vehicle, control } of campaign.vehicles) {
        const before = state.members.get(vehicle);
        if (before && before.vehicle.control !== control && !before.state.aborted)
          desk.setControl(vehicle, control, actor, 'Set by the campaign file.');
      }
      for (const content of campaign.files.values()) await storeFile(tx, content);
      ledger.record('', actor, {
        $case: 'definition',
        definition: {
          ...settings,
          simulated,
          summary: edit?.summary ?? '',
          keeps: isNew ? [] : keptFits(state.campaign, campaign),
        },
      });
      state.redefine({ ...campaign, simulated, definitionSeq: state.seq, definedAt: ledger.now });
      return isNew ? 'created' : 'changed';
    },
    { create: { ...campaign, simulated: options.simulated, definitionSeq: 1, definedAt: 0 } },
  );
}

/** Whether a campaign is what `actor` last defined under its name, files and all, and what others have changed since. */
export async function compareWithLastStart(
  database: Transaction,
  campaign: Campaign,
  { actor, simulated }: Pick<DefineOptions, 'actor' | 'simulated'>,
): Promise<{ isSame: boolean; edits: string[] }> {
  const events = await findEvents(database, campaign.name, { kind: 'definition' });
  const edits: string[] = [];
  for (const { actor: author, body } of events.reverse()) {
    if (body?.$case !== 'definition') continue;
    const { definition } = body;
    if (author === actor)
      return {
        isSame: (definition.simulated || !simulated) && isSame(definition, settingsOf(campaign)),
        edits,
      };
    edits.unshift(`${author}: ${definition.summary || 'Replaced the settings.'}`);
  }
  return { isSame: false, edits: [] };
}

/** The fields whose settings differ in nothing that a fit has replaced: only in a threshold, a unit or a forecast. */
export function keptFits(before: Campaign, after: Campaign): string[] {
  const earlier = new Map(Object.entries(before.settings.fields));
  return Object.entries(after.settings.fields).flatMap(([name, field]) => {
    const was = earlier.get(name);
    // A fit may have its own value for a prior that is a number.
    const forecast = typeof field.prior === 'object' && { prior: field.prior };
    const { threshold, unit } = field;
    const renewed = JSON.stringify({ ...was, ...forecast, threshold, unit });
    const isKept = was && isDeepStrictEqual(JSON.parse(renewed), JSON.parse(JSON.stringify(field)));
    return isKept && !isDeepStrictEqual(was, field) ? name : [];
  });
}

/** Simulated and real readings never share a journal. */
function isRehearsal({ campaign, members }: CampaignState, isAsked: boolean): boolean {
  const hasReported = [...members.values()].some(({ state }) => state.fix);
  if (isAsked && !campaign.simulated && hasReported) {
    throw new Conflict(
      `${campaign.name} holds data from real vehicles, which a simulation would spoil. Rehearse in another folder, with --data.`,
    );
  }
  return isAsked || campaign.simulated;
}

type Settings = Pick<Definition, 'document' | 'files'>;

/** As the journal holds them. */
function settingsOf({ document, files }: Campaign): Settings {
  const hashes = Array.from(files, ([name, content]) => [name, sha256(content)] as const);
  return { document: JSON.stringify(document), files: Object.fromEntries(hashes) };
}

function isSame(a: Settings, b: Settings): boolean {
  const [one, other] = [a, b].map(({ document, files }): unknown[] => [
    JSON.parse(document),
    new Map(Object.entries(files).filter(([name]) => !describesRoutines(name))),
  ]);
  return isDeepStrictEqual(one, other);
}
