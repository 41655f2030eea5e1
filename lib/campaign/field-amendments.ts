import type { Mark } from '#lib/field/auto/learner';
import type { Fit } from '#lib/field/fitting/fit';
import type { FieldParameters } from '#lib/field/fitting/parameters';
import type { Definition, Event, RefitStage, Rejection } from '#proto/events';

/** The kinds of event that amend a field. */
export const AMENDING_KINDS = ['definition', 'rejection', 'parameters', 'refit'];

/** The method of a refit that an `auto` field makes by itself. It has one stage, and the latest so many are listed. */
export const AUTO_METHOD = 'auto';
const LISTED_AUTO_REFITS = 20;

/** Where a field's own refits stand. */
export interface Learning {
  field: string;
  /** The journal position of its last refit, or of what has since changed its settings or readings. */
  basis: number;
  /** The readings that the last refit had. Without one, the next is due at once. */
  mark?: Mark;
}

/** It counts only if its `basis` is still the field's. */
export type AutoFit = Fit & Required<Omit<Learning, 'field'>>;

export interface Signed {
  actor: string;
  time: number;
}

export interface RejectionRecord extends Rejection, Signed {
  liftedBy?: Signed;
}

export interface RefitRecord extends Pick<RefitStage, 'id' | 'field' | 'method' | 'stage'> {
  fit?: Fit;
  history: (Signed & Pick<RefitStage, 'stage' | 'reason'>)[];
}

/** What operators have changed about a campaign's fields since its file was written. Plain data. */
export interface Amendments {
  rejections: RejectionRecord[];
  refits: RefitRecord[];
  parameters: ({ field: string; values: FieldParameters } & Signed)[];
  learning: Learning[];
  /** Each field's settings in the latest definition, as JSON. */
  defined: [field: string, settings: string][];
}

export function noAmendments(): Amendments {
  return { rejections: [], refits: [], parameters: [], learning: [], defined: [] };
}

export function isOpen({ stage }: RefitRecord): boolean {
  return stage === 'running' || stage === 'ready';
}

/** The test of whether a reading is kept out of a field's models. */
export function rejectedFrom(
  { rejections }: Amendments,
  field: string,
): (reading: { platform: string; time: number }) => boolean {
  const standing = rejections.filter((each) => !each.lifted && (each.field ?? field) === field);
  return ({ platform, time }) =>
    standing.some((each) => each.platform === platform && time >= each.from && time <= each.to);
}

/** Takes in an event. Returns whether models built before it are now out of date. */
export function amend(amendments: Amendments, { body, actor, time, vehicle, seq }: Event): boolean {
  // What a vehicle reports can never amend a field.
  if (vehicle) return false;
  switch (body?.$case) {
    case 'rejection': {
      const { rejection } = body;
      const earlier = amendments.rejections.find(({ id }) => id === rejection.id);
      if (earlier) Object.assign(earlier, { lifted: rejection.lifted, liftedBy: { actor, time } });
      else amendments.rejections.push({ ...rejection, actor, time });
      const { field } = earlier ?? rejection;
      for (const [name] of amendments.defined)
        if ((field ?? name) === name) setLearning(amendments, { field: name, basis: seq });
      return true;
    }
    case 'parameters': {
      const { field, values } = body.parameters;
      setLearning(amendments, { field, basis: seq });
      setParameters(amendments, field, JSON.parse(values) as FieldParameters | null, { actor, time });
      return true;
    }
    case 'refit':
      if (body.refit.method === AUTO_METHOD) learn(amendments, body.refit, seq, { actor, time });
      else advance(amendments.refits, body.refit, { actor, time });
      return false;
    case 'definition':
      return redefine(amendments, body.definition, seq, { actor, time });
    default:
      return false;
  }
}

/** With null, the campaign's own hold again. */
function setParameters(
  amendments: Amendments,
  field: string,
  values: FieldParameters | null,
  signed: Signed,
): void {
  const others = amendments.parameters.filter((change) => change.field !== field);
  amendments.parameters = values ? [...others, { field, values, ...signed }] : others;
}

function setLearning(amendments: Amendments, learning: Learning): void {
  amendments.learning = [...amendments.learning.filter(({ field }) => field !== learning.field), learning];
}

/** Models go on from the readings that they hold, so this outdates none. */
function learn(amendments: Amendments, refit: RefitStage, seq: number, signed: Signed): void {
  const { field, method, stage, reason } = refit;
  const { basis, mark, ...fit } = JSON.parse(refit.fit) as AutoFit;
  if (!amendments.learning.some((each) => each.field === field && each.basis === basis)) return;
  setLearning(amendments, { field, basis: seq, mark });
  if (stage === 'accepted') setParameters(amendments, field, fit.after.parameters, signed);
  const { refits } = amendments;
  refits.push({ id: String(seq), field, method, stage, fit, history: [{ stage, reason, ...signed }] });
  const own = refits.filter((each) => each.field === field && each.method === AUTO_METHOD);
  if (own.length > LISTED_AUTO_REFITS) refits.splice(refits.indexOf(own[0]), 1);
}

function advance(
  refits: RefitRecord[],
  { id, field, method, stage, reason, fit }: RefitStage,
  signed: Signed,
): void {
  const refit = refits.find((other) => other.id === id);
  const entry = { stage, reason, ...signed };
  if (!refit) refits.push({ id, field, method, stage, history: [entry] });
  // A result can arrive after its refit was discarded.
  else if (isOpen(refit)) {
    Object.assign(
      refit,
      { stage, history: [...refit.history, entry] },
      fit && { fit: JSON.parse(fit) as Fit },
    );
  }
}

/** New settings for a field take the place of its changed parameters and end its refits, unless it is among `keeps`. */
function redefine(
  amendments: Amendments,
  { document, keeps }: Definition,
  seq: number,
  signed: Signed,
): boolean {
  const { fields } = JSON.parse(document) as { fields: object };
  const before = new Map(amendments.defined);
  amendments.defined = Object.entries(fields).map(([field, settings]) => [field, JSON.stringify(settings)]);
  const isKept = ({ field }: { field: string }): boolean =>
    amendments.defined.some(
      ([name, settings]) => name === field && (settings === before.get(name) || keeps.includes(name)),
    );
  for (const refit of amendments.refits.filter((open) => !isKept(open)))
    advance(
      amendments.refits,
      { ...refit, stage: 'discarded', reason: "The field's settings changed.", fit: '' },
      signed,
    );
  for (const [field] of amendments.defined)
    if (!isKept({ field })) setLearning(amendments, { field, basis: seq });
  const isChanged = !amendments.parameters.every(isKept);
  amendments.parameters = amendments.parameters.filter(isKept);
  return isChanged;
}
