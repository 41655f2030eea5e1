import type { Campaign } from '#lib/campaign/campaign';
import { fieldReadings } from '#lib/campaign/field-readings';
import type { Field } from '#lib/field/field';
import type { Reading } from '#lib/field/field-model';
import { acceptedDatum } from '#lib/field/model';
import { Track } from '#lib/data/formats/track';
import { usableValues } from '#lib/data/quality/usable-values';
import { InputError } from '#lib/core/input-error';
import { suggestion } from '#lib/core/schema/strict-object';
import { loadObservations } from './load-observations.js';
import { openInput } from './open-input.js';
import type { ReadFlags } from './read-options.js';

export type ObservationFlags = ReadFlags & { time?: number; track?: string };

/** The field of `--field`, which a campaign with only one may leave out. */
export function chosenField({ fields }: Campaign, name: string | undefined): Field {
  const names = fields.map((field) => field.name);
  if (name === undefined && fields.length > 1)
    throw new InputError(`Choose a field with --field: ${names.join(', ')}.`);
  const field = name === undefined ? fields[0] : fields.find((candidate) => candidate.name === name);
  if (!field)
    throw new InputError(
      `--field: the campaign has no field "${name ?? ''}". ${suggestion(name ?? '', names)}`,
    );
  return field;
}

/** The readings that a field's model takes from some files. What it leaves out is told on stderr. */
export async function loadReadings(
  campaign: Campaign,
  field: Field,
  files: readonly string[],
  flags: ObservationFlags,
): Promise<Reading[]> {
  const track = flags.track === undefined ? undefined : Track.of(await openInput(flags.track), flags.fixGap);
  const observations = await loadObservations(campaign, files, { ...flags, track });
  if (observations.length > 0 && !observations.some(({ values }) => field.name in values)) {
    throw new InputError(
      `${files.join(', ')}: no values of ${field.name}, only of ${Object.keys(observations[0].values).join(', ')}. Name its column with --column ${field.name}=HEADING.`,
    );
  }
  const readings = fieldReadings(campaign, field.name, observations);
  const unreduced = observations.filter((item) => field.name in usableValues(item)).length - readings.length;
  if (unreduced > 0)
    console.error(`${unreduced} soundings are from times that waterLevel does not cover, and are not used.`);
  const accepted = readings.filter((reading) => acceptedDatum(field, reading) !== undefined);
  const refused = readings.length - accepted.length;
  console.error(
    `Using ${accepted.length} readings of ${field.name}${refused > 0 ? `, and leaving out ${refused} that the field does not accept` : ''}.`,
  );
  return accepted;
}
