// How the bench of real seas is scored. The error is the share misclassified, or the RMSE where there is no threshold.
const errorOf = ({ classificationError, rmse }) => classificationError ?? rmse;
const expectedOf = ({ expectedClassificationError, expectedRmse }) =>
  expectedClassificationError ?? expectedRmse;
export const mean = (values) => values.reduce((a, b) => a + b) / values.length;

export function standardError(values) {
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/**
 * Each replicate has a curve for `lookahead` and for each lawnmower. The rival is the lawnmower that ends best, which
 * picks some of the sensor's luck too. So `unseen` scores on each replicate the one that is best on the others.
 */
export function compare(replicates) {
  const finals = (label) => replicates.map((curves) => errorOf(curves[label].at(-1)));
  const curve = (label, measure) =>
    replicates[0][label].map((_, k) => mean(replicates.map((curves) => measure(curves[label][k]))));
  const lawnmowers = Object.keys(replicates[0]).filter((label) => label !== 'lookahead');
  const bestWithout = (left) => {
    const score = (label) => mean(finals(label).filter((_, k) => k !== left || replicates.length === 1));
    return lawnmowers.toSorted((a, b) => score(a) - score(b))[0];
  };
  const rival = bestWithout(undefined);
  const [ours, theirs] = [finals('lookahead'), finals(rival)];
  const ratio = mean(ours) / mean(theirs);
  const [errors, expected] = [curve('lookahead', errorOf), curve('lookahead', expectedOf)];
  const fromAThird = (values) => values.slice(Math.ceil((values.length - 1) / 3));
  const honesty = fromAThird(expected.map((value, k) => value / errors[k]));
  const each = replicates.flatMap(({ lookahead }) =>
    fromAThird(lookahead).map((at) => expectedOf(at) / errorOf(at)),
  );
  return {
    rival,
    ours: mean(ours),
    theirs: mean(theirs),
    unseen: mean(replicates.map((_, k) => finals(bestWithout(k))[k])),
    usual: mean(lawnmowers.map((label) => mean(finals(label)))),
    ratio,
    ratioError: ratio * Math.hypot(standardError(ours) / mean(ours), standardError(theirs) / mean(theirs)),
    honesty: [Math.min(...honesty), Math.max(...honesty)],
    withinTwo: mean(each.map((share) => (share >= 0.5 && share <= 2 ? 1 : 0))),
    curves: { lookahead: errors, expected },
  };
}

export function row({ name, rival, ours, theirs, usual, ratio, ratioError, honesty, withinTwo }) {
  return (
    `${name.padEnd(20)} ${ratio.toFixed(2)} ± ${ratioError.toFixed(2)}: ${ours.toPrecision(3)} against ` +
    `${theirs.toPrecision(3)} (${rival}; the average lawnmower ${usual.toPrecision(3)}). Expected over true ` +
    `${honesty.map((share) => share.toFixed(2)).join(' to ')}, and within two at ${Math.round(100 * withinTwo)}% of points`
  );
}

/** The standard error is that from sea to sea. */
export function overall(results) {
  const against = (rival) => {
    const logs = results.map((result) => Math.log(result.ours / result[rival]));
    const centre = Math.exp(mean(logs));
    return `${centre.toFixed(2)} ± ${(centre * standardError(logs)).toFixed(2)}`;
  };
  const worst = Math.max(...results.map(({ ratio }) => ratio));
  return (
    `geometric mean ${against('theirs')} of the best lawnmower's error, worst ${worst.toFixed(2)}. ` +
    `${against('unseen')} of the best one's on other replicates, and ${against('usual')} of the average one's`
  );
}
