import type { ExpressionSpecification, StyleSpecification } from 'maplibre-gl';

export const SOURCES = ['rim', 'cells', 'outlines', 'tracks', 'plans'] as const;

const SEA = '#0d1b28';
const isKind = (kind: string): ExpressionSpecification => ['==', ['get', 'kind'], kind];
const isPoint: ExpressionSpecification = ['==', ['geometry-type'], 'Point'];
const round = { 'line-join': 'round', 'line-cap': 'round' } as const;

export function colourScale(colours: readonly string[]): ExpressionSpecification {
  return [
    'interpolate',
    ['linear'],
    ['get', 'share'],
    ...colours.flatMap((colour, k) => [k / (colours.length - 1), colour]),
  ];
}

/** It names no tiles, fonts or sprites, so the map needs no network. */
export const MAP_STYLE: StyleSpecification = {
  version: 8,
  sources: Object.fromEntries(
    SOURCES.map((name) => [
      name,
      { type: 'geojson', data: { type: 'FeatureCollection', features: [] }, tolerance: 0.1 },
    ]),
  ),
  layers: [
    { id: 'sea', type: 'background', paint: { 'background-color': SEA } },
    { id: 'rim', source: 'rim', type: 'fill', paint: { 'fill-antialias': false } },
    { id: 'cells', source: 'cells', type: 'fill', paint: { 'fill-antialias': false } },
    {
      id: 'outside',
      source: 'outlines',
      type: 'fill',
      filter: isKind('outside'),
      paint: { 'fill-color': SEA },
    },
    {
      id: 'keep-out',
      source: 'outlines',
      type: 'fill',
      filter: isKind('keep-out'),
      paint: { 'fill-color': '#3a1820' },
    },
    {
      id: 'keep-out-edge',
      source: 'outlines',
      type: 'line',
      filter: isKind('keep-out'),
      paint: { 'line-color': '#ff6b6b', 'line-width': 2 },
    },
    {
      id: 'boundary',
      source: 'outlines',
      type: 'line',
      filter: isKind('boundary'),
      layout: round,
      paint: { 'line-color': '#cfdce8', 'line-width': 2 },
    },
    {
      id: 'track-edge',
      source: 'tracks',
      type: 'line',
      layout: round,
      paint: { 'line-color': SEA, 'line-width': 4, 'line-opacity': 0.6 },
    },
    {
      id: 'track',
      source: 'tracks',
      type: 'line',
      layout: round,
      paint: { 'line-color': ['get', 'colour'], 'line-width': 2 },
    },
    {
      id: 'plan-edge',
      source: 'plans',
      type: 'line',
      filter: ['!', isPoint],
      paint: { 'line-color': SEA, 'line-width': 4, 'line-opacity': 0.6 },
    },
    {
      id: 'plan',
      source: 'plans',
      type: 'line',
      filter: ['!', isPoint],
      paint: { 'line-color': '#fff', 'line-width': 2, 'line-dasharray': [2, 1.5] },
    },
    {
      id: 'waypoints',
      source: 'plans',
      type: 'circle',
      filter: isPoint,
      paint: {
        'circle-radius': 3,
        'circle-color': '#fff',
        'circle-stroke-color': SEA,
        'circle-stroke-width': 1.5,
      },
    },
  ],
};
