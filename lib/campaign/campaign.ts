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
import type { LinkSpec, VehicleLink } from './link-spec.js';
import { type Area, resolveArea } from './resolve-area.js';
import { resolveField } from './resolve-field.js';
import { resolveLinks } from './resolve-links.js';
import { resolvePath } from './resolve-path.js';
import { resolveSurface } from './resolve-surface.js';
import { type CampaignVehicle, resolveVehicle } from './resolve-vehicle.js';
import type { SetAside } from './set-aside.js';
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
  const fields = Object.entries(settings.fields).map(([name, field]) =>
    resolveField(name, field, area, files, kernels),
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
  return { ...area, name, document, files, settings, additions, fields, vehicles, truths, seas, waterLevel };
}

/** The field that a strategy works on: the one it names, or else the first. */
export function fieldFor({ fields }: Campaign, options: StrategyOptions): Field {
  return fields.find(({ name }) => name === options.field) ?? fields[0];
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
    const field = options.field ?? names[0];
    checkField(field, [...path, 'field']);
    if (usesEibv(options) && settings.fields[field].threshold === undefined) {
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
      field: vehicle.strategy.field ?? vehicle.sensors?.[0] ?? names[0],
    };
    checkStrategy(vehicle.strategy, ['vehicles', k, 'strategy']);
  });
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
