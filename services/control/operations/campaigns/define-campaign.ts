import { isDeepStrictEqual } from 'node:util';
import type { Role } from '#lib/api/roles';
import type { Campaign } from '#lib/campaign/campaign';
import { describesRoutines } from '#lib/campaign/campaign-additions';
import { InputError } from '#lib/core/input-error';
import { refuse } from '#lib/core/schema/problems';
import { checkDepartures } from '#lib/fleet/commanding/check-departures';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { requireUnfinished } from '#lib/fleet/commanding/under-way';
import type { Ledger } from '#lib/fleet/ledger';
import type { Definition } from '#proto/events';
import { sha256 } from '#runtime/system/secrets';
import type { Transaction } from '#services/control/store/database/database';
import { findEvents } from '#services/control/store/journal/event-store';
import { checkSettingsChange } from '#services/control/web/access/check-settings-change';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import type { Journal } from '#services/control/store/journal/journal';
import { Conflict } from '#lib/core/refusals';
import { holdNewVehicles, takeUnused } from '../holding/holding.js';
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
export async function defineCampaign(
  journal: Journal,
  campaign: Campaign,
  options: DefineOptions,
): Promise<Defined> {
  const { name } = campaign;
  const outcome = await journal.write(
    name,
    (ledger, tx) => {
      if (ledger.fleet.seq > 0 && !options.mayReplace) {
        const cure = ledger.fleet.isFinished
          ? 'It is finished: continue it, or choose another name.'
          : 'PUT to it to change its settings.';
        throw new Conflict(`There is already a campaign "${name}". ${cure}`);
      }
      return applySettings(ledger, tx, campaign, options);
    },
    { create: { ...campaign, simulated: options.simulated, definitionSeq: 1, definedAt: 0 } },
  );
  if (outcome === 'created') await takeUnused(journal, name, options);
  return outcome;
}

type Change = Omit<DefineOptions, 'mayReplace'>;

/** Refuses settings that may not take the place of a campaign's. */
export function checkSettings(state: CampaignState, campaign: Campaign, options: Change): void {
  const isNew = state.seq === 0;
  requireUnfinished(state);
  if (options.edit && options.edit.revision !== state.campaign.definitionSeq)
    throw new Conflict("Someone else has changed the campaign's settings. Look at them, and try again.");
  const { length } = JSON.stringify(campaign.document);
  if (length > MAX_DOCUMENT_LENGTH)
    throw new InputError(
      `The campaign is ${length} characters as JSON, and the limit is ${MAX_DOCUMENT_LENGTH}. Move its polygons to CSV files.`,
    );
  // The journal keeps files in a protobuf map, which cannot hold this one key.
  if (campaign.files.has('__proto__'))
    refuse([], 'A file cannot be called __proto__. Upload it under another name.');
  checkSettingsChange(isNew ? undefined : state, campaign, options);
  checkDepartures(state, campaign);
}

/** Journals new settings, with what follows from them. Whatever does not depend on what they change goes on. */
export async function applySettings(
  ledger: Ledger<CampaignState>,
  tx: Transaction,
  campaign: Campaign,
  options: Change,
): Promise<Defined> {
  const { actor, edit } = options;
  const state = ledger.fleet;
  const before = state.seq === 0 ? undefined : state.campaign;
  const [settings, simulated] = [settingsOf(campaign), isRehearsal(state, options.simulated)];
  const isStale = edit && edit.revision !== before?.definitionSeq;
  if (!isStale && simulated === before?.simulated && isSame(settingsOf(before), settings)) return 'unchanged';

  checkSettings(state, campaign, { ...options, simulated });
  const desk = new CommandDesk(ledger);
  desk.cancelUnsafe(campaign);
  for (const { name: vehicle, control } of campaign.vehicles) {
    const member = state.members.get(vehicle);
    if (member && member.vehicle.control !== control && !member.state.aborted)
      desk.setControl(vehicle, control, actor, 'Set by the campaign file.');
  }
  for (const content of campaign.files.values()) await storeFile(tx, content);
  const [summary, keeps] = [edit?.summary ?? '', before ? keptFits(before, campaign) : []];
  ledger.record('', actor, { $case: 'definition', definition: { ...settings, simulated, summary, keeps } });
  state.redefine({ ...campaign, simulated, definitionSeq: state.seq, definedAt: ledger.now });
  await holdNewVehicles(ledger, tx, before, actor);
  return before ? 'changed' : 'created';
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
