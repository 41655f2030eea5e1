import { once } from 'node:events';
import { createServer } from 'node:http';

const TYPES = { f64: 'Float64', f32: 'Float32', i16: 'Int16', i32: 'Int32', u8: 'Byte' };
const declared = ({ name, type, dimensions }, shape) =>
  `${TYPES[type]} ${name}${dimensions.map((axis, k) => `[${axis} = ${shape[k]}]`).join('')};`;

/**
 * Serves variables from `netcdfVariables` on loopback as ERDDAP and THREDDS do, by the DAP 2.0 standard: a variable
 * whose dimensions all have axes is a Grid, and its answer has the axes after its values.
 */
export async function opendapServer(datasets, pages = {}) {
  const mock = { sent: 0, requests: [], interfere: undefined };
  const server = createServer((request, response) => {
    mock.requests.push(request.url);
    if (mock.interfere?.(request, response)) return;
    const refuse = (code, message) =>
      response.writeHead(code).end(`Error {\n    code=${code};\n    message="${message}";\n}\n`);
    const [path, query = ''] = request.url.split('?');
    if (pages[path]) return void response.end(pages[path]);
    const [, base, kind] = /^(.*)\.(dds|das|dods)$/.exec(path) ?? [];
    const variables = datasets[base];
    if (!variables) return refuse(404, `Not Found: Currently unknown datasetID=${path}`);
    if (/[[\]]/.test(query)) return refuse(400, 'Invalid character found in the request target');
    const axesOf = ({ name, dimensions }) => {
      const axes = dimensions.map((axis) => variables.find((other) => other.name === axis && axis !== name));
      return axes.includes(undefined) ? [] : axes;
    };
    const structure = (variable, shape) => {
      const maps = axesOf(variable).map((axis, k) => `      ${declared(axis, [shape[k]])}\n`);
      const own = declared(variable, shape);
      return maps.length > 0
        ? `  GRID {\n    ARRAY:\n      ${own}\n    MAPS:\n${maps.join('')}  } ${variable.name};\n`
        : `  ${own}\n`;
    };
    if (kind === 'dds')
      return void response.end(
        `Dataset {\n${variables.map((one) => structure(one, one.shape)).join('')}} data;\n`,
      );
    if (kind === 'das') return void response.end(attributesOf(variables));

    const [name, ...slices] = decodeURIComponent(query).split('[');
    const variable = variables.find((one) => one.name === name);
    const ranges = slices
      .map((slice) => slice.slice(0, -1).split(':').map(Number))
      .map(([first, , last]) => [first, last - first + 1]);
    if (!variable || ranges.some(([first, count], k) => first + count > variable.shape[k] || count < 1))
      return refuse(400, 'Bad constraint');
    const body = Buffer.concat([
      Buffer.from(
        `Dataset {\n${structure(
          variable,
          ranges.map(([, count]) => count),
        )}} data;\n\nData:\n`,
      ),
      xdr(variable, ranges),
      ...axesOf(variable).map((axis, k) => xdr(axis, [ranges[k]])),
    ]);
    mock.sent += body.length;
    response.end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(mock, {
    url: `http://127.0.0.1:${server.address().port}`,
    close: () => (server.closeAllConnections(), server.close()),
  });
}

function attributesOf(variables) {
  const line = ([key, value]) =>
    typeof value === 'string'
      ? `    String ${key} "${value}";\n`
      : `    ${value.isFloat ? 'Float64' : 'Int32'} ${key} ${value.values.join(', ')};\n`;
  const tables = variables.map(
    ({ name, attributes }) => `  ${name} {\n${[...attributes].map(line).join('')}  }\n`,
  );
  return `Attributes {\n${tables.join('')}  NC_GLOBAL {\n    String title "A \\"model\\"; with {braces}\nand two lines";\n  }\n}\n`;
}

function xdr(variable, ranges) {
  variable.all ??= variable.read();
  const indices = ranges.reduce(
    (flat, [first, count], k) =>
      flat.flatMap((at) => Array.from({ length: count }, (_, step) => at * variable.shape[k] + first + step)),
    [0],
  );
  const [size, write] = { f64: [8, 'writeDoubleBE'], f32: [4, 'writeFloatBE'], u8: [1, 'writeUInt8'] }[
    variable.type
  ] ?? [4, 'writeInt32BE'];
  const head = ranges.length > 0 ? 8 : 0;
  const bytes = Buffer.alloc(head + 4 * Math.ceil((size * indices.length) / 4));
  for (let at = 0; at < head; at += 4) bytes.writeUInt32BE(indices.length, at);
  indices.forEach((index, k) => bytes[write](variable.all[index], head + size * k));
  return bytes;
}
