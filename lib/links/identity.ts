/** One spelling for each host, as far as that can be told without a look-up. */
export function plainHost(host: string): string {
  const name = host
    .toLowerCase()
    .replace(/\.$/, '')
    .replace(/^\[(.*)]$/, '$1');
  return ['127.0.0.1', '::1'].includes(name) ? 'localhost' : name;
}
