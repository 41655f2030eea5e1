import { InvalidArgumentError } from 'commander';

export function numberBetween(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`Give a number from ${min} to ${max}.`);
  };
}

export function wholeNumberBetween(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text)) return numberBetween(min, max)(text);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

export function repeatable(text: string, earlier: string[] | undefined): string[] {
  return [...(earlier ?? []), text];
}
