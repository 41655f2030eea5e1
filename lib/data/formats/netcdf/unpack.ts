import { numbersOf, type Range, textOf, type Variable, whole } from './dataset.js';

/** What the NetCDF library leaves where nothing was written. Floats have theirs above `HUGE`. */
const DEFAULT_FILLS: Record<string, number | undefined> = { i16: -32_767, u16: 65_535, i32: -2_147_483_647 };
const HUGE = 1e30;

/** Physical values by the CF conventions, with NaN for those that are missing or outside the valid range. */
export function unpack(
  variable: Variable,
  ranges: readonly Range[] = whole(variable),
  warnings?: Set<string>,
): Float64Array {
  const { type, attributes } = variable;
  const [scale = 1] = numbersOf(variable, 'scale_factor');
  const [offset = 0] = numbersOf(variable, 'add_offset');
  const stated = ['_FillValue', 'missing_value'].flatMap((name) => numbersOf(variable, name));
  const fills = attributes.has('_FillValue') ? stated : [...stated, DEFAULT_FILLS[type] ?? NaN];
  const missing = type === 'f32' ? fills.map(Math.fround) : fills;
  const wrap =
    type.startsWith('i') && textOf(variable, '_Unsigned') === 'true' ? 2 ** Number(type.slice(1)) : 0;
  const unsigned = (raw: number): number => (raw < 0 ? raw + wrap : raw);

  let [least = -Infinity, most = Infinity] = attributes.has('valid_range')
    ? numbersOf(variable, 'valid_range').map(unsigned)
    : ['valid_min', 'valid_max'].map((name) => numbersOf(variable, name).map(unsigned).at(0));
  if (least > most) {
    warnings?.add(`${variable.name} has a valid range from ${least} down to ${most}, which is ignored.`);
    [least, most] = [-Infinity, Infinity];
  }
  // Packing tools leave a valid range in physical units behind, which shows in its type.
  const limit = attributes.get('valid_range') ?? attributes.get('valid_min') ?? attributes.get('valid_max');
  const isPhysical = typeof limit === 'object' && limit.isFloat && !type.startsWith('f');
  const slack = isPhysical ? Math.abs(scale) : 0;

  let invalid = 0;
  const values = variable.read(ranges).map((stored) => {
    const raw = unsigned(stored);
    const value = raw * scale + offset;
    const judged = isPhysical ? value : raw;
    if (!(Math.abs(value) < HUGE) || missing.includes(stored)) return NaN;
    if (judged >= least - slack && judged <= most + slack) return value;
    invalid++;
    return NaN;
  });
  if (invalid > 0)
    warnings?.add(
      `${variable.name} has values outside its valid range, ${least} to ${most}. They count as missing.`,
    );
  return values;
}
