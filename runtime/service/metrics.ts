// A process's Prometheus metrics. They are served without a token, so no label names a campaign or a vehicle.
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

const registry = new Registry();
const registers = [registry];
const SECONDS = [0.005, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15];

const counter = (name: string, help: string, ...labelNames: string[]): Counter =>
  new Counter({ name: `halocline_${name}_total`, help, labelNames, registers });
const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
  new Gauge({ name: `halocline_${name}`, help, labelNames, registers });
const histogram = (name: string, help: string, ...labelNames: string[]): Histogram =>
  new Histogram({ name: `halocline_${name}_seconds`, help, labelNames, buckets: SECONDS, registers });

export const metrics = {
  events: counter('events', 'Events that this control has journalled.', 'kind'),
  readings: counter('readings', 'Readings that this control has journalled.'),
  stages: counter('command_stages', 'Command stages that this control has journalled.', 'stage'),
  fenced: counter('fenced_events', 'Events dropped because their lease had ended.'),
  setAside: counter('set_aside_events', 'Events that the journal would not take.'),
  dropped: counter('dropped_events', 'Events lost because the spool and the memory behind it were full.'),
  bypassed: counter(
    'bypassed_events',
    'Events that went to control by gRPC, because the bus failed or was slow.',
  ),
  spoolBytes: gauge('spool_bytes', 'Disk space taken by events that are not yet in the journal.'),
  leases: gauge('leases', 'Leases that this process holds.', 'service'),
  ready: gauge('ready', '1 if /readyz would answer 200.'),
  ingest: histogram('ingest', 'From an event reaching the shore to its being journalled.'),
  requests: histogram('request', "The time to answer control's API requests.", 'method', 'route', 'status'),
};

let hasProcessMetrics = false;

/** Adds Node's own metrics, which cost a timer, only where they are served. */
export function servedMetrics(): Registry {
  if (!hasProcessMetrics) collectDefaultMetrics({ register: registry });
  hasProcessMetrics = true;
  return registry;
}
