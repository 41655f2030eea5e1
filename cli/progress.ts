/** Shows how far a long job has come: a bar on a terminal, and otherwise a line every tenth. */
export function progressBar(label: string, total: number): (done: number) => void {
  let tenths = 0;
  return (done) => {
    if (process.stderr.isTTY) {
      const bar = '#'.repeat(Math.round((30 * done) / total)).padEnd(30, '.');
      process.stderr.write(done < total ? `\r${label} [${bar}] ${done}/${total}` : '\r\x1b[K');
    } else if (Math.floor((10 * done) / total) > tenths) {
      tenths = Math.floor((10 * done) / total);
      process.stderr.write(`${label} ${done}/${total}\n`);
    }
  };
}
