import type { Fit } from '#lib/field/fitting/fit-field';
import type { FieldParameters } from '#lib/field/fitting/parameters';
import type { Event, RefitStage, Rejection } from '#proto/events';

/** The kinds of event that amend a field. */
export const AMENDING_KINDS = ['definition', 'rejection', 'parameters', 'refit'];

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
  /** Each field's settings in the latest definition, as JSON. */
  defined: [field: string, settings: string][];
}

export function noAmendments(): Amendments {
  return { rejections: [], refits: [], parameters: [], defined: [] };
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
export function amend(amendments: Amendments, { body, actor, time, vehicle }: Event): boolean {
  // What a vehicle reports can never amend a field.
  if (vehicle) return false;
  switch (body?.$case) {
    case 'rejection': {
      const { rejection } = body;
      const earlier = amendments.rejections.find(({ id }) => id === rejection.id);
      if (earlier) Object.assign(earlier, { lifted: rejection.lifted, liftedBy: { actor, time } });
      else amendments.rejections.push({ ...rejection, actor, time });
      return true;
    }
    case 'parameters': {
      const { field, values } = body.parameters;
      const others = amendments.parameters.filter((change) => change.field !== field);
      amendments.parameters = [
        ...others,
        { field, values: JSON.parse(values) as FieldParameters, actor, time },
      ];
      return true;
    }
    case 'refit':
      advance(amendments.refits, body.refit, { actor, time });
      return false;
    case 'definition':
      return redefine(amendments, body.definition.document, { actor, time });
    default:
      return false;
  }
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

/** New settings for a field take the place of its changed parameters, and end its refits. */
function redefine(amendments: Amendments, document: string, signed: Signed): boolean {
  const { fields } = JSON.parse(document) as { fields: object };
  const before = new Map(amendments.defined);
  amendments.defined = Object.entries(fields).map(([field, settings]) => [field, JSON.stringify(settings)]);
  const isKept = ({ field }: { field: string }): boolean =>
    amendments.defined.some(([name, settings]) => name === field && settings === before.get(name));
  for (const refit of amendments.refits.filter((open) => !isKept(open)))
    advance(
      amendments.refits,
      { ...refit, stage: 'discarded', reason: "The field's settings changed.", fit: '' },
      signed,
    );
  const isChanged = !amendments.parameters.every(isKept);
  amendments.parameters = amendments.parameters.filter(isKept);
  return isChanged;
}
