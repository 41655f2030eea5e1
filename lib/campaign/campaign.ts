import { settingsOf } from '#lib/field/criteria';
import type { Field } from '#lib/field/field';
import type { Surface } from '#lib/field/place';
import { TabulatedKernel } from '#lib/field/tabulated-kernel';
import type { Additions } from '#lib/planning/plugins/additions';
import { installedAdditions } from '#lib/planning/plugins/installed';
import type { StrategyOptions } from '#lib/planning/strategies/registry';
import { parseDocument, type Path, refuse } from '#lib/core/schema/problems';
import { suggestion } from '#lib/core/schema/strict-object';
import { checkAnalysis } from './analysis-schema.js';
import { keepAdditions } from './campaign-additions.js';
import { type CampaignFiles, type FileReader, gatherFiles } from './campaign-files.js';
import { campaignSchema, type CampaignSettings } from './campaign-schema.js';
import { targetsOf } from './goal.js';
import type { LinkSpec, VehicleLink } from './link-spec.js';
import { type Region, resolveRegions, weightsOf } from './regions.js';
import { type Area, resolveArea } from './resolve-area.js';
import { resolveField } from './resolve-field.js';
import { resolveLinks } from './resolve-links.js';
import { resolvePath } from './resolve-path.js';
import { resolveSurface } from './resolve-surface.js';
import { type CampaignVehicle, resolveVehicle } from './resolve-vehicle.js';
import type { SetAside } from './set-aside.js';
import { fieldNamesOf, fieldsFor } from './steered-fields.js';
import { resolveWaterLevel, type WaterLevel } from './water-level.js';

const MAX_FIELDS = 32;

/** A campaign file made ready for use: checked, with its files read and its geometry in metres. */
export interface Campaign extends Area {
  name: string;
  /** As the user wrote it. */
  document: unknown;
  files: CampaignFiles;
  settings: CampaignSettings;
  /** The parts of plug-ins that it names. */
  additions: Additions;
  fields: Field[];
  regions: Region[];
  vehicles: CampaignVehicle[];
  /** The simulated truths that are given, rather than drawn. */
  truths: Map<string, Surface>;
  /** By which soundings are reduced to a datum. */
  waterLevel?: WaterLevel;
  /** The fields that simulated truths with a covariance of their own are drawn from. */
  seas: Map<string, Field>;
  /** What a stored campaign is opened without, since this release refuses it. */
  setAside?: SetAside[];
  /** A rehearsal, whose vehicles share one clock. */
  simulated?: boolean;
}

/** Throws a DocumentError that says what is wrong and where. */
export async function openCampaign(
  document: unknown,
  read: FileReader,
  linkKinds: readonly LinkSpec[],
  known: Additions = installedAdditions(),
): Promise<Campaign> {
  return (await readCampaign(document, read, linkKinds, known)).resolve();
}

/** A campaign whose files are open. What costs more for a larger area is left to `resolve`. */
export interface ReadCampaign extends Pick<Campaign, 'document' | 'files' | 'settings' | 'additions'> {
  resolve: () => Campaign;
}

export async function readCampaign(
  document: unknown,
  read: FileReader,
  linkKinds: readonly LinkSpec[],
  known: Additions,
): Promise<ReadCampaign> {
  const settings = parseDocument(campaignSchema(linkKinds, known), document);
  const links = resolveLinks(settings.vehicles, linkKinds);
  checkReferences(settings);
  const files = await gatherFiles(settings, read);
  const parts = { document, files, settings, additions: keepAdditions(known, settings, files) };
  return { ...parts, resolve: () => resolveCampaign(parts, links) };
}

function resolveCampaign(
  { document, files, settings, additions }: Omit<ReadCampaign, 'resolve'>,
  links: VehicleLink[][],
): Campaign {
  const kernels = new Map(additions.kernels.map(({ name, table }) => [name, new TabulatedKernel(table)]));
  const area = resolveArea(settings.area, files);
  const regions = resolveRegions(settings.regions ?? [], area, files);
  const fields = Object.entries(settings.fields).map(([name, field]) =>
    resolveField(name, field, area, files, kernels, weightsOf(regions, name)),
  );
  const [truths, seas] = [new Map<string, Surface>(), new Map<string, Field>()];
  for (const [name, truth] of Object.entries(settings.simulation.truth)) {
    if (typeof truth === 'object' && 'covariance' in truth) {
      const given = settings.fields[name];
      const sea = { ...given, ...truth, noise: given.noise ?? 0 };
      seas.set(name, resolveField(name, sea, area, files, kernels));
    } else if (truth !== 'draw' && !isDrawnFromAnother(truth))
      truths.set(name, resolveSurface(truth, name, ['simulation', 'truth', name], area, files));
  }
  settings.vehicles.forEach(({ strategy }, k) => {
    if (strategy.name === 'fixed-path') resolvePath(strategy, ['vehicles', k, 'strategy'], area, files);
  });
  for (const [label, strategy] of Object.entries(settings.study?.strategies ?? {}))
    if (strategy.name === 'fixed-path') resolvePath(strategy, ['study', 'strategies', label], area, files);
  const vehicles = settings.vehicles.map((vehicle, k) =>
    resolveVehicle(vehicle, ['vehicles', k], area, settings, links[k]),
  );
  const waterLevel = resolveWaterLevel(settings, files);
  files.keepExcerpts();
  const { name } = settings;
  return {
    ...area,
    name,
    document,
    files,
    settings,
    additions,
    fields,
    regions,
    vehicles,
    truths,
    seas,
    waterLevel,
  };
}

/** The field that a strategy works on: the one it names, or else the first. */
export function fieldFor(campaign: Campaign, options: StrategyOptions): Field {
  return fieldsFor(campaign, options)[0];
}

export function isDrawnFromAnother(truth: unknown): truth is { drawFrom: string } {
  return typeof truth === 'object' && truth !== null && 'drawFrom' in truth;
}

function checkReferences(settings: CampaignSettings): void {
  const names = Object.keys(settings.fields);
  if (names.length === 0 || names.length > MAX_FIELDS)
    refuse(['fields'], `must have between 1 and ${MAX_FIELDS} fields.`);
  const checkField = (name: string, path: Path): void => {
    if (!names.includes(name)) refuse(path, `there is no field "${name}". ${suggestion(name, names)}`);
  };
  const checkStrategy = (options: StrategyOptions, path: Path): void => {
    const several = options.name === 'lookahead' ? options.fields : undefined;
    for (const field of fieldNamesOf(options, names[0])) {
      const isListed = several && Object.hasOwn(several, field);
      checkField(field, isListed ? [...path, 'fields', field] : [...path, 'field']);
      if (several && !isListed)
        refuse([...path, 'field'], `"${field}" is not among its fields. Remove the key.`);
      if (usesEibv(options) && settings.fields[field].threshold === undefined)
        refuse([...path, 'criterion'], `eibv needs a threshold. Add one to fields.${field}, or use ivr.`);
    }
    const stray = ('depths' in options ? options.depths : [])?.find(
      (depth) => !settings.area.depths.includes(depth),
    );
    if (stray !== undefined) {
      refuse(
        [...path, 'depths'],
        `${stray} is not a layer. Choose from area.depths: ${settings.area.depths.join(', ')}.`,
      );
    }
  };

  for (const [name, truth] of Object.entries(settings.simulation.truth)) {
    checkField(name, ['simulation', 'truth', name]);
    if (isDrawnFromAnother(truth)) checkField(truth.drawFrom, ['simulation', 'truth', name, 'drawFrom']);
  }
  checkAnalysis(settings.analysis, settings.fields);
  settings.vehicles.forEach((vehicle, k) => {
    const earlier = settings.vehicles.slice(0, k);
    if (earlier.some(({ name }) => name === vehicle.name)) {
      refuse(['vehicles', k, 'name'], `"${vehicle.name}" is used twice. Give each vehicle its own name.`);
    }
    vehicle.sensors?.forEach((sensor, index) => checkField(sensor, ['vehicles', k, 'sensors', index]));
    // A strategy that names no field works on the first that its vehicle measures.
    vehicle.strategy = {
      ...vehicle.strategy,
      field: fieldNamesOf(vehicle.strategy, vehicle.sensors?.[0] ?? names[0])[0],
    };
    checkStrategy(vehicle.strategy, ['vehicles', k, 'strategy']);
    const unsensed = fieldNamesOf(vehicle.strategy, names[0])
      .slice(1)
      .find((field) => vehicle.sensors?.includes(field) === false);
    if (unsensed !== undefined)
      refuse(
        ['vehicles', k, 'strategy', 'fields', unsensed],
        `${vehicle.name} does not measure it. Add it to its sensors.`,
      );
  });
  settings.regions?.forEach(({ fields }, k) =>
    fields?.forEach((field, index) => checkField(field, ['regions', k, 'fields', index])),
  );
  targetsOf(settings);
  for (const [label, entry] of Object.entries(settings.study?.strategies ?? {})) {
    checkStrategy(entry, ['study', 'strategies', label]);
  }
}

function usesEibv(options: StrategyOptions): boolean {
  if ('weights' in options) return (options.weights?.eibv ?? 0) > 0;
  return (
    'criterion' in options && options.criterion !== undefined && settingsOf(options.criterion).name === 'eibv'
  );
}

/** The current that simulated vehicles drift in. */
export function simulatedCurrent({ settings: { simulation, fleet } }: Campaign): {
  east: number;
  north: number;
} {
  return simulation.current ?? fleet.current ?? { east: 0.04, north: 0.03 };
}
