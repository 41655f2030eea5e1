import type { Belief } from './belief.js';
import { type Field, keepsPlaces } from './field.js';
import type { Reading } from './field-model.js';
import { toEvidence } from './kriging/condition.js';
import { siteAt } from './kriging/site.js';
import { atTime, type Moment } from './place.js';
import { type Biases, corrected } from './sensor-bias.js';
import { type Miss, type Skill, skillOf } from './skill.js';

/** Each platform's first reading in every so many seconds is a probe, and the latest so many probes are kept. */
const INTERVAL = 20;
const PROBES = 100;

/** Tries a model on its latest readings, each predicted from what had been read well before it. */
export class RunningCheck {
  private readonly latest = new Map<string, number>();
  private readonly predictions = new WeakMap<Reading, { mean: number; variance: number }>();

  /** `probes` are by time, and their values are the likelihood's data. */
  constructor(public probes: Reading[]) {}

  add(reading: Reading): void {
    const { platform, time } = reading;
    const slot = Math.floor(time / INTERVAL);
    if (this.probes.length === PROBES && slot < Math.floor(this.probes[0].time / INTERVAL)) return;
    // Nearly every reading comes after its platform's last, in the same slot, and that one was nearer its start.
    const before = this.latest.get(platform) ?? Infinity;
    this.latest.set(platform, time);
    if (before <= time && Math.floor(before / INTERVAL) === slot) return;
    const rival = this.probes.findLast(
      (probe) => probe.platform === platform && Math.floor(probe.time / INTERVAL) === slot,
    );
    if (rival && rival.time <= time) return;
    this.probes = [...this.probes.filter((probe) => probe !== rival), reading]
      .sort((a, b) => a.time - b.time)
      .slice(-PROBES);
  }

  skill(field: Field, belief: Belief, biases: Biases): Skill {
    const momentOf = (probe: Reading): Moment =>
      atTime(keepsPlaces(field) ? probe : belief.locate(probe), probe.time);
    const fresh = this.probes.filter((probe) => !this.predictions.has(probe));
    const { mean, variance } = belief.predictUnseen(fresh.map(momentOf));
    fresh.forEach((probe, k) => this.predictions.set(probe, { mean: mean[k], variance: variance[k] }));
    return skillOf(
      this.probes.flatMap((probe): Miss[] => {
        const prediction = this.predictions.get(probe);
        const site = corrected(field, siteAt(momentOf(probe), probe.platform, probe.value, 0), biases);
        const { residual, noiseVariance } = toEvidence(field, site);
        return prediction
          ? [{ error: residual - prediction.mean, variance: prediction.variance + noiseVariance }]
          : [];
      }),
    );
  }
}
