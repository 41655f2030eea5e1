// The plot in docs/studies.md: each sea's error as a share of the best lawnmower's, and of the average one's.
const [LEFT, WIDTH, ROW, TOP] = [190, 480, 24, 46];
const TICKS = [0.25, 0.5, 1, 2, 4];
const x = (ratio) => (LEFT + (WIDTH * (Math.log2(Math.min(4, Math.max(0.25, ratio))) + 2)) / 4).toFixed(1);

export function plot(results) {
  const bottom = TOP + ROW * results.length;
  const text = (across, down, words, anchor = 'middle') =>
    `<text x="${across}" y="${down}" text-anchor="${anchor}">${words}</text>`;
  const ticks = TICKS.map(
    (tick) =>
      `<path d="M${x(tick)},${TOP - 8}V${bottom}" stroke="${tick === 1 ? '#333' : '#ddd'}"/>${text(x(tick), bottom + 16, tick)}`,
  );
  const rows = results.map(({ name, isSetAside, ratio, ratioError, ours, usual }, k) => {
    const y = TOP + ROW * k + 8;
    const colour = ratio > 1 ? '#c2410c' : '#1d4ed8';
    const spread = Math.exp((ratioError || 0) / ratio);
    return [
      text(LEFT - 12, y + 4, `${name}${isSetAside ? ' *' : ''}`, 'end'),
      `<circle cx="${x(ours / usual)}" cy="${y}" r="4" fill="white" stroke="#666"/>`,
      `<path d="M${x(ratio / spread)},${y}H${x(ratio * spread)}" stroke="${colour}" stroke-width="2"/>`,
      `<circle cx="${x(ratio)}" cy="${y}" r="4.5" fill="${colour}"/>`,
    ].join('');
  });
  const size = `viewBox="0 0 ${LEFT + WIDTH + 30} ${bottom + 44}" width="${LEFT + WIDTH + 30}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="white"/>',
    text(x(0.5), 24, '← lookahead wins') + text(x(2), 24, 'the lawnmower wins →'),
    ...ticks,
    ...rows,
    text(
      (LEFT + WIDTH) / 2 + 15,
      bottom + 36,
      'Error as a share of the best lawnmower’s (● ± standard error) and the average one’s (○). * Set aside',
    ),
    '</svg>\n',
  ].join('\n');
}
