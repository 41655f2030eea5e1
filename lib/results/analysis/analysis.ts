import type { ComparisonsView, ComparisonView, Interval, LayersView } from '#lib/api/analysis-views';
import { isoTime } from '#lib/api/views';
import type { Campaign } from '#lib/campaign/campaign';
import type { Field } from '#lib/field/field';
import type { Reading } from '#lib/field/field-model';
import type { Moment } from '#lib/field/place';
import { refuse } from '#lib/core/schema/problems';
import { type CampaignLayers, campaignLayers } from './campaign-layers.js';
import { columnMeasures } from './column-measures.js';
import { compareMeasures } from './compare-measures.js';
import { STATISTICS } from './layer-statistics.js';
import type { Belief90, Measure } from './measure.js';
import { type Fitting, PlatformModel } from './platform-model.js';
import { readMeasure } from './read-measure.js';

const LEAST_CORRELATION = 0.25;
const MAX_MODELS = 48;

/** By field, the readings that it accepts, each platform's in order of time. */
export type FieldReadings = ReadonlyMap<string, readonly Reading[]>;

/** Paper D's analysis: a model for each platform and field, the layers that they see, and how far they agree. */
export class Analysis {
  private readonly settings: CampaignLayers;
  private readonly models = new Map<string, PlatformModel[]>();
  private measuredLayers: Measure[][] | undefined;

  constructor(
    private readonly campaign: Campaign,
    private readonly readings: FieldReadings,
    private readonly fitting: Fitting,
  ) {
    this.settings = campaignLayers(campaign);
  }

  layers(): LayersView {
    const items = this.layerMeasures().map((measures) => {
      const [{ platform, source }] = measures;
      const { stations } = measures.reduce((most, each) =>
        each.stations.length > most.stations.length ? each : most,
      );
      const [upper, lower, biomass] = STATISTICS.map((name) =>
        measures.find(({ statistic }) => statistic === name),
      );
      const toView = (belief: Belief90 | undefined): Interval | null => (belief ? intervalOf(belief) : null);
      return {
        ...{ layer: source, platform, biomassUnit: this.biomassUnit(source) },
        stations: stations.map((station) => ({
          ...this.stationView(station),
          upper: toView(upper?.at(station)),
          lower: toView(lower?.at(station)),
          biomass: toView(biomass?.at(station)),
        })),
      };
    });
    return { depths: this.settings.depths, items, models: this.modelViews() };
  }

  comparisons(leastCorrelation = LEAST_CORRELATION): ComparisonsView {
    const measures = [...this.layerMeasures().flat(), ...this.valueMeasures()];
    const candidates = measures.flatMap((a, k) =>
      measures.slice(k + 1).flatMap((b) => (areComparable(a, b) ? [this.inOrder(a, b)] : [])),
    );
    const all = candidates.map(([x, y]) => this.compare(x, y, leastCorrelation));
    const items = all.filter(({ pairs }) => pairs.length > 0);
    const keyOf = ({ x, y }: ComparisonView): string => JSON.stringify([x.platform, y.platform].sort());
    const met = new Set(items.map(keyOf));
    const apart = [...new Set(all.map(keyOf))].filter((key) => !met.has(key));
    return {
      items,
      apart: apart.map((key) => JSON.parse(key) as [string, string]),
      models: this.modelViews(),
    };
  }

  release(): void {
    for (const model of [...this.models.values()].flat()) model.release();
  }

  private compare(x: Measure, y: Measure, leastCorrelation: number): ComparisonView {
    const { pairs, correlation = null, line = null } = compareMeasures(x, y, leastCorrelation);
    return {
      statistic: x.statistic,
      x: { platform: x.platform, source: x.source },
      y: { platform: y.platform, source: y.source },
      logarithmic: x.isLogarithmic,
      pairs: pairs.map((pair) => ({
        ...this.stationView(pair.y),
        depth: x.statistic === 'value' ? pair.y.depth : null,
        modelCorrelation: pair.correlation,
        x: intervalOf(pair.beliefs[0]),
        y: intervalOf(pair.beliefs[1]),
      })),
      correlation,
      line,
    };
  }

  /** For each layer and platform, its statistics. */
  private layerMeasures(): Measure[][] {
    const { layers, depths } = this.settings;
    return (this.measuredLayers ??= layers.flatMap(([layer, parts]) => {
      if ('profile' in parts)
        return this.modelsOf(parts.profile).map((model) =>
          columnMeasures(model, { layer, depths, threshold: parts.threshold }),
        );
      const measures = STATISTICS.flatMap((statistic) =>
        this.modelsOf(parts[statistic]).map((model) => readMeasure(model, layer, statistic)),
      );
      const platforms = new Set(measures.map(({ platform }) => platform));
      return [...platforms].map((own) => measures.filter(({ platform }) => platform === own));
    }));
  }

  /** Single counts are too noisy to compare, and an echo sounder's fields are compared as a layer's. */
  private valueMeasures(): Measure[] {
    const summaries = this.settings.layers.flatMap(([, parts]) =>
      'profile' in parts ? [] : Object.values(parts),
    );
    return this.campaign.fields
      .filter(({ name, likelihood }) => likelihood.name !== 'poisson' && !summaries.includes(name))
      .filter(({ name }) => this.platformsOf(name).length > 1)
      .flatMap(({ name }) => this.modelsOf(name).map((model) => readMeasure(model, name, 'value')));
  }

  /** x is the field's reference. A reading makes the better y, since an estimate has been drawn towards its prior. */
  private inOrder(a: Measure, b: Measure): [Measure, Measure] {
    const rank = ({ isRead, platform, source, statistic }: Measure): number =>
      2 * Number(isRead) - Number(this.fieldOf(source, statistic).reference === platform);
    return rank(b) < rank(a) ? [b, a] : [a, b];
  }

  private fieldOf(source: string, statistic: Measure['statistic']): Field {
    const parts = this.settings.layers.find(([layer]) => layer === source)?.[1];
    if (!parts || statistic === 'value') return this.fieldNamed(source);
    return this.fieldNamed('profile' in parts ? parts.profile : parts[statistic]);
  }

  private fieldNamed(wanted: string): Field {
    return this.campaign.fields.filter(({ name }) => name === wanted)[0];
  }

  private biomassUnit(layer: string): string | null {
    const { unit, name } = this.fieldOf(layer, 'biomass');
    const isProfile = this.settings.layers.some(([, parts]) => 'profile' in parts && parts.profile === name);
    if (!unit || !isProfile) return unit ?? null;
    return unit === 'µg/l' ? 'mg/m²' : `${unit} × m`;
  }

  private platformsOf(field: string): string[] {
    return [...new Set(this.readings.get(field)?.map(({ platform }) => platform))].sort();
  }

  private modelsOf(name: string): PlatformModel[] {
    const known = this.models.get(name);
    if (known) return known;
    const platforms = this.platformsOf(name);
    if (this.modelViews().length + platforms.length > MAX_MODELS)
      refuse(['platform'], `there are over ${MAX_MODELS} platforms and fields to fit. Name a few platforms.`);
    const models = platforms.map((platform) => {
      const own = this.readings.get(name)?.filter((reading) => reading.platform === platform) ?? [];
      return new PlatformModel(
        platform,
        this.fieldNamed(name),
        this.campaign.chart.lattice,
        own,
        this.fitting,
      );
    });
    this.models.set(name, models);
    return models;
  }

  private modelViews(): LayersView['models'] {
    return [...this.models.values()].flat().map(({ view }) => view);
  }

  private stationView(station: Moment): { time: string; lat: number; lon: number } {
    return { time: isoTime(station.time), ...this.campaign.frame.toLatLon(station) };
  }
}

function areComparable(a: Measure, b: Measure): boolean {
  return (
    a.platform !== b.platform &&
    a.statistic === b.statistic &&
    (a.statistic !== 'value' || a.source === b.source)
  );
}

function intervalOf({ low, median, high }: Belief90): Interval {
  return { low, median, high };
}
