import type {
  ComparisonsView,
  CubeView,
  LayersView,
  ResidualsView,
  SectionView,
} from '#lib/api/analysis-views';
import type { BinView, DiveView, SeriesView } from '#lib/api/data-views';
import type { SortieView } from '#lib/api/life-views';
import type { EntryView } from '#lib/api/room-views';
import type { CommandView, ScaleView } from '#lib/api/views';
import type { Campaign } from '#lib/campaign/campaign';
import type { RejectionRecord } from '#lib/campaign/field-amendments';
import type { Field } from '#lib/field/field';
import type { Extent } from '#lib/results/analysis/extent-below';
import type { DrawnTrack } from '#lib/results/figures/maps';
import type { Bounds } from '#lib/data/formats/data-file';

/** A part of a report, or the reason that there is none. */
export type Part<Content> = Content | { omitted: string };

export interface FieldAnswer {
  map: CubeView;
  bounds: Bounds;
  /** The forecast at the map's cells, and the field less the forecast over all nodes. */
  prior: number[] | undefined;
  change: { mean: number; rms: number } | undefined;
  range: [number, number];
  scale: ScaleView;
  threshold: number | undefined;
  extent: Extent | undefined;
}

export interface FieldReport {
  answer: FieldAnswer;
  map: CubeView;
  /** Under the platform with the most readings, each station at its own time. */
  section: (SectionView & { platform: string }) | undefined;
  /** The share of the area's columns that hold a reading, and of its nodes whose sd is under half the prior's. */
  visited: number;
  mapped: number;
}

export interface Report {
  campaign: Campaign;
  seq: number;
  created: number;
  /** What was asked for, as a query string has it. */
  options: [name: string, value: string][];
  bounds: Bounds;
  tracks: DrawnTrack[];
  dives: DiveView[];
  series: (SeriesView & { suspect: number; failed: number })[];
  variables: {
    name: string;
    unit: string | null;
    timeBin: number;
    byTime: BinView[];
    depthBin: number;
    byDepth: BinView[];
  }[];
  fields: { field: Field; model: Part<FieldReport>; residuals: Part<ResidualsView> | undefined }[];
  analysis: Part<{ layers: LayersView; comparisons: ComparisonsView }>;
  logbook: EntryView[];
  commands: CommandView[];
  sorties: SortieView[];
  rejections: RejectionRecord[];
}
