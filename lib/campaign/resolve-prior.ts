import { calibratePrior, FEWEST_READINGS } from '#lib/field/calibrate-prior';
import { depthProfile } from '#lib/field/depth-profile';
import type { Field } from '#lib/field/field';
import type { Likelihood } from '#lib/field/likelihood';
import type { Surface } from '#lib/field/place';
import { readObservations } from '#lib/data/formats/observations';
import { evenSample } from '#lib/core/numerics/even-sample';
import { type Path, refuse } from '#lib/core/schema/problems';
import type { CampaignFiles } from './campaign-files.js';
import type { FieldSettings, TermSettings } from './field-schema.js';
import type { Area } from './resolve-area.js';
import { resolveSeries } from './resolve-series.js';
import { resolveSurface } from './resolve-surface.js';

/** The least scale of the sd, relative to its mean over the map. A place with none could never be learnt. */
const LEAST_SCALE = 0.05;
const SCALE_SAMPLES = 200;

export interface FieldSource {
  name: string;
  settings: FieldSettings;
  path: Path;
  area: Area;
  files: CampaignFiles;
}

type SurfaceForm = Exclude<FieldSettings['prior'], string | { readings: unknown }>;
type Prior = Pick<Field, 'prior' | 'constantPrior' | 'isPriorTimed' | 'isPriorEstimated'>;

export function resolvePrior(
  source: FieldSource,
  likelihood: Likelihood,
  accepted: Field['acceptedDepths'],
  /** On the field's scale, if the prior consists of readings. */
  ofCasts?: Surface,
): Prior {
  const { name, path, area, files } = source;
  const { prior, calibration } = source.settings;
  if (prior === 'estimate') {
    if (calibration)
      refuse([...path, 'calibration'], 'has no prior to calibrate. Remove it, or give a prior.');
    return { prior: () => 0, constantPrior: undefined, isPriorTimed: false, isPriorEstimated: true };
  }
  const given: Surface = ofCasts
    ? (place) => likelihood.toQuantity(ofCasts(place))
    : toSurface(source, prior as SurfaceForm, [...path, 'prior']);
  const hours = typeof prior === 'object' && 'profile' in prior ? prior.profile.map(({ hour }) => hour) : [];
  const plain: Prior = {
    prior: (place) => likelihood.toField(given(place)),
    constantPrior: typeof prior === 'number' && !calibration ? prior : undefined,
    isPriorTimed: new Set(hours).size > 1,
    isPriorEstimated: false,
  };
  if (!calibration) return plain;

  const at = [...path, 'calibration'];
  const survey = files
    .use(at, calibration, (file) => [...readObservations(file, { fields: [name], time: 0 })])
    .filter(({ values, depth }) => name in values && depth >= accepted.min && depth <= accepted.max)
    .map((item) => ({
      ...area.frame.toPosition(item),
      time: item.time,
      value: likelihood.toField(item.values[name]),
    }));
  if (survey.length < FEWEST_READINGS)
    refuse(
      at,
      `${calibration.file} has ${survey.length} accepted readings of ${name}, and at least ${FEWEST_READINGS} are needed.`,
    );
  return {
    ...plain,
    prior: calibratePrior(
      plain.prior,
      survey,
      calibration.perLayer ? area.chart.lattice.shape.depths : undefined,
    ),
  };
}

export function resolveSdScale(
  source: FieldSource,
  likelihood: Likelihood,
  { sdScale }: TermSettings,
  at: Path,
): Surface | undefined {
  if (sdScale === undefined) return undefined;
  const path = [...at, 'sdScale'];
  const scale = sdScale === 'prior' ? sdOverTime(source, likelihood, path) : toSurface(source, sdScale, path);
  const nodes = evenSample(source.area.chart.lattice.nodes, SCALE_SAMPLES);
  const least = (LEAST_SCALE * nodes.reduce((sum, node) => sum + scale(node), 0)) / nodes.length;
  if (!(least > 0))
    refuse(path, 'must be positive over the area. A file for "prior" needs time steps that differ.');
  return ({ east, north, depth }) => Math.max(least, scale({ east, north, depth }));
}

function sdOverTime(
  { name, settings: { prior }, path, area, files }: FieldSource,
  likelihood: Likelihood,
  at: Path,
): Surface {
  if (typeof prior !== 'object' || !('file' in prior))
    refuse(at, 'needs a prior from a file with time steps. Give one, or remove the key.');
  const { mean, sd } = resolveSeries(prior, name, [...path, 'prior'], area, files);
  if (likelihood.name === 'gaussian') return sd;
  // That of the logarithm of a lognormal quantity with this mean and sd.
  return (place) =>
    Math.sqrt(Math.log1p((sd(place) / likelihood.toQuantity(likelihood.toField(mean(place)))) ** 2));
}

function toSurface({ name, area, files }: FieldSource, form: SurfaceForm, path: Path): Surface {
  if (typeof form !== 'object' || !('profile' in form)) return resolveSurface(form, name, path, area, files);
  if (new Set(form.profile.map(({ hour }) => hour === undefined)).size > 1)
    refuse([...path, 'profile'], 'gives an hour for only some points. Give one for all, or for none.');
  return depthProfile(form.profile);
}
