import { Analysis } from '#lib/results/analysis/analysis';
import type { Fitting } from '#lib/results/analysis/platform-model';
import { type Amendments, rejectedFrom } from '#lib/campaign/field-amendments';
import { fieldReadings } from '#lib/campaign/field-readings';
import type { Field } from '#lib/field/field';
import type { Reading } from '#lib/field/field-model';
import { withParameters } from '#lib/field/fitting/parameters';
import { acceptedDatum } from '#lib/field/model';
import { NotFound } from '#lib/core/refusals';
import type { Selection } from '#lib/data/selections/selection';
import { refuse } from '#lib/core/schema/problems';
import { type DefinedCampaign, openDefinition } from '#runtime/journal/open-definition';
import { readFile } from '#services/control/operations/campaigns/file-store';
import type { Database } from '#services/control/store/database/database';
import { readAmendments } from '#services/control/operations/fields/amendment-store';
import { readEvent } from '#services/control/store/journal/event-store';
import { checkNames } from '../observations/check-names.js';
import { selectedSeries } from '../observations/bin-query.js';
import { extract } from '../observations/observation-query.js';
import { readSeries, type Series } from '../observations/series-store.js';

/** Of all the fields in one question. They are held in memory. */
const MAX_READINGS = 2_000_000;

/** Events that change no reading and no model, and so spare an analysis that took many seconds. */
const ASIDES = [
  'alarm',
  'check',
  'ending',
  'hold',
  'sortie',
  'command',
  'control',
  'link',
  'log',
  'note',
  'pilot',
  'stage',
  'status',
  'traffic',
];

/** Which readings a model is to rest on. */
export type Basis = Pick<Selection, 'platform' | 'from' | 'to' | 'positions'>;

/** A campaign at one position of its journal, with the parameters then in use. It keeps what was last read from it. */
export class Archive {
  private held = new Map<string, Reading[]>();
  private analysed: { key: string; analysis: Analysis } | undefined;

  private constructor(
    readonly database: Database,
    readonly campaign: DefinedCampaign,
    readonly amendments: Amendments,
    public seq: number,
    private readonly asDefined: DefinedCampaign,
    private readonly incarnation: bigint,
  ) {}

  /** `earlier` is used again, as far as it still holds. */
  static async open(database: Database, name: string, earlier: Archive | undefined): Promise<Archive> {
    const row = await database.campaign.findUnique({ where: { name } });
    if (!row) throw new NotFound(`There is no campaign "${name}".`);
    const isSame =
      earlier?.incarnation === row.incarnation &&
      earlier.campaign.definitionSeq === Number(row.definitionSeq);
    if (isSame && (await earlier.holdsAt(row.head))) {
      earlier.seq = Number(row.head);
      return earlier;
    }
    earlier?.forgetAnalysis();
    const defined = isSame
      ? earlier.asDefined
      : await openDefinition(await readEvent(database, name, row.definitionSeq), (hash) =>
          readFile(database, hash),
        );
    const amendments = await readAmendments(database, name);
    const fields = defined.fields.map((field) => {
      const change = amendments.parameters.find((each) => each.field === field.name);
      return change ? withParameters(field, change.values) : field;
    });
    return new Archive(
      database,
      { ...defined, fields },
      amendments,
      Number(row.head),
      defined,
      row.incarnation,
    );
  }

  /** Whether the readings of these fields are too many to hold. */
  async isTooMuch(fields: readonly Field[], basis: Basis): Promise<boolean> {
    const { database, campaign } = this;
    const series = await readSeries(database, campaign.name);
    checkNames(series, basis);
    const countIn = (list: Series[]): number =>
      list.reduce(
        (sum, { variable, count }) => sum + (fields.some(({ name }) => name === variable) ? count : 0),
        0,
      );
    return (
      countIn(series) > MAX_READINGS &&
      countIn(await selectedSeries(database, campaign.name, basis)) > MAX_READINGS
    );
  }

  /** What each field's models take: no failed value, no rejected stretch, and no depth that it does not accept. */
  async readings(fields: readonly Field[], basis: Basis): Promise<Reading[][]> {
    const { platform, from, to, positions } = basis;
    if (await this.isTooMuch(fields, basis))
      refuse(
        ['from'],
        `there are over ${MAX_READINGS} readings to model. Take fewer, with from, to or platform.`,
      );
    const earlier = this.held;
    this.held = new Map();
    for (const field of fields) {
      const key = JSON.stringify([field.name, platform, from, to, positions]);
      this.held.set(key, earlier.get(key) ?? (await this.read(field, { platform, from, to, positions })));
    }
    return [...this.held.values()];
  }

  async analysis(basis: Basis, fitting: Fitting): Promise<Analysis> {
    const key = JSON.stringify([basis.platform, basis.from, basis.to, basis.positions, fitting]);
    if (this.analysed?.key === key) return this.analysed.analysis;
    this.forgetAnalysis();
    const { fields } = this.campaign;
    const readings = await this.readings(fields, basis);
    const analysis = new Analysis(
      this.campaign,
      new Map(fields.map(({ name }, k) => [name, readings[k]])),
      fitting,
    );
    this.analysed = { key, analysis };
    return analysis;
  }

  private async holdsAt(head: bigint): Promise<boolean> {
    const where = { campaign: this.campaign.name, seq: { gt: this.seq, lte: head }, kind: { notIn: ASIDES } };
    return (
      this.seq <= head && !(await this.database.journalEntry.findFirst({ where, select: { seq: true } }))
    );
  }

  private forgetAnalysis(): void {
    this.analysed?.analysis.release();
    this.analysed = undefined;
  }

  private async read(field: Field, basis: Basis): Promise<Reading[]> {
    const { name } = this.campaign;
    const isRejected = rejectedFrom(this.amendments, field.name);
    const readings: Reading[] = [];
    for await (const page of (
      await extract(this.database, name, { ...basis, variable: [field.name] })
    ).pages())
      for (const reading of fieldReadings(
        this.campaign,
        field.name,
        page.filter((item) => !isRejected(item)),
      ))
        if (acceptedDatum(field, reading) !== undefined) readings.push(reading);
    return readings;
  }
}
