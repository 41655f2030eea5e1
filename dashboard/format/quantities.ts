export function length(metres: number): string {
  if (metres < 999.5) return `${metres.toFixed(0)} m`;
  return `${(metres / 1000).toFixed(metres < 9995 ? 2 : 1)} km`;
}

export function bearing(degrees: number): string {
  return `${String(((Math.round(degrees) % 360) + 360) % 360).padStart(3, '0')}°`;
}

export function significant(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
