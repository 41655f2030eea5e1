// The JSON of model queries and of the analysis across platforms.
import { z } from 'zod';
import { fieldParameters } from './field-views.js';
import { column, time } from './view-parts.js';

const station = z.object({ time, lat: z.number(), lon: z.number() });
const about = z.object({
  field: z.string(),
  unit: z.string().nullable(),
  readings: z.number().describe('How many the estimate rests on'),
});
const spread = { mean: z.number(), sd: z.number().describe('Of the field, without sensor noise') };

export const estimatesView = about.extend({
  items: z.array(station.extend({ depth: z.number(), ...spread })),
});

export const sectionView = about.extend({
  stations: z.array(station.extend({ distance: z.number().describe('Metres along the line') })),
  depths: column,
  mean: column.describe('By depth, and within that by station'),
  sd: column,
});

export const cubeView = about.extend({
  times: z.array(time),
  depths: column,
  lats: column,
  lons: column,
  mean: column.describe('By time, depth, latitude and longitude, the last fastest'),
  sd: column,
});

const interval = z
  .object({ low: z.number(), median: z.number(), high: z.number() })
  .describe('5%, 50% and 95%');

const platformModel = z.object({
  platform: z.string(),
  field: z.string(),
  readings: z.number(),
  fit: z.string().describe('The method, or why the parameters are the campaign’s own'),
  parameters: fieldParameters,
});

export const layersView = z.object({
  depths: z.object({ min: z.number(), max: z.number() }),
  items: z.array(
    z.object({
      layer: z.string(),
      platform: z.string(),
      biomassUnit: z.string().nullable(),
      stations: z.array(
        station.extend({
          upper: interval.nullable(),
          lower: interval.nullable(),
          biomass: interval.nullable(),
        }),
      ),
    }),
  ),
  models: z.array(platformModel),
});

const side = z.object({ platform: z.string(), source: z.string().describe('A layer or a field') });

export const comparisonsView = z.object({
  items: z.array(
    z.object({
      statistic: z.enum(['value', 'upper', 'lower', 'biomass']),
      x: side,
      y: side,
      logarithmic: z.boolean().describe('Whether the line and the correlation are of natural logarithms'),
      pairs: z.array(
        station.extend({
          depth: z.number().nullable(),
          modelCorrelation: z.number(),
          x: interval,
          y: interval,
        }),
      ),
      correlation: z.number().nullable(),
      line: z
        .object({ gain: z.number(), offset: z.number(), gainError: z.number(), offsetError: z.number() })
        .nullable()
        .describe('y = gain × x + offset, with standard errors. Null with too few pairs'),
    }),
  ),
  apart: z
    .array(z.tuple([z.string(), z.string()]))
    .describe('Platforms that never came near enough to compare'),
  models: z.array(platformModel),
});

const misfit = z.object({
  count: z.number(),
  measured: z.number(),
  modelled: z.number(),
  bias: z.number().describe('The mean of measured minus modelled'),
  rmse: z.number(),
});

export const residualsView = z.object({
  field: z.string(),
  unit: z.string().nullable(),
  model: z.string().describe("The ocean model's file"),
  cell: z.number(),
  depthBin: z.number(),
  byPlatform: z.array(misfit.extend({ platform: z.string() })),
  byDepth: z.array(misfit.extend({ depth: z.number().describe('The top of the bin') })),
  byPlace: z.array(misfit.extend({ lat: z.number(), lon: z.number() })),
});

export type EstimatesView = z.infer<typeof estimatesView>;
export type SectionView = z.infer<typeof sectionView>;
export type CubeView = z.infer<typeof cubeView>;
export type Interval = z.infer<typeof interval>;
export type PlatformModelView = z.infer<typeof platformModel>;
export type LayersView = z.infer<typeof layersView>;
export type LayerView = LayersView['items'][number];
export type ComparisonsView = z.infer<typeof comparisonsView>;
export type ComparisonView = ComparisonsView['items'][number];
export type Misfit = z.infer<typeof misfit>;
export type ResidualsView = z.infer<typeof residualsView>;
