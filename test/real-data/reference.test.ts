import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { bernoulliVariance, bernoulliVarianceReduction } from '#lib/field/excursion';
import { describeWith } from '#test/describe-with';
import { shared } from '#test/needs';

describeWith('shared', "SciPy's reference values", () => {
  it('EBV is within 1e-7', () => {
    const { ebv } = JSON.parse(readFileSync(shared('reference/vectors.json')));
    const errors = ebv.map(({ a, rho, value }) =>
      Math.abs(bernoulliVariance(a) - bernoulliVarianceReduction(a, rho) - value),
    );
    expect(errors.length).toBeGreaterThan(20);
    expect(Math.max(...errors)).toBeLessThan(1e-7);
  });
});
