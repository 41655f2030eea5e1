import { DEGREE } from '#lib/core/numerics/scalar';

/** mS/cm, at a salinity of 35, 15 °C and the surface. */
const STANDARD_CONDUCTIVITY = 42.914;

function polynomial(x: number, ...coefficients: number[]): number {
  return coefficients.reduceRight((sum, coefficient) => sum * x + coefficient, 0);
}

/** PSS-78 (UNESCO 1983), from mS/cm, °C on ITS-90 and dbar. NaN for a negative conductivity. */
export function practicalSalinity(conductivity: number, temperature: number, pressure: number): number {
  const t = 1.00024 * temperature;
  const ratio = conductivity / STANDARD_CONDUCTIVITY;
  const byPressure =
    1 +
    polynomial(pressure, 0, 2.07e-5, -6.37e-10, 3.989e-15) /
      (polynomial(t, 1, 3.426e-2, 4.464e-4) + ratio * polynomial(t, 0.4215, -3.107e-3));
  const byTemperature = polynomial(t, 0.6766097, 2.00564e-2, 1.104259e-4, -6.9698e-7, 1.0031e-9);
  const root = Math.sqrt(ratio / byPressure / byTemperature);
  return (
    polynomial(root, 0.008, -0.1692, 25.3851, 14.0941, -7.0261, 2.7081) +
    ((t - 15) / (1 + 0.0162 * (t - 15))) *
      polynomial(root, 0.0005, -0.0056, -0.0066, -0.0375, 0.0636, -0.0144)
  );
}

/** Saunders and Fofonoff (UNESCO 1983). The latitude changes it by at most 0.5%. */
export function depthFromPressure(pressure: number, lat: number): number {
  const gravity =
    9.780318 * polynomial(Math.sin(lat * DEGREE) ** 2, 1, 5.2788e-3, 2.36e-5) + 1.092e-6 * pressure;
  return polynomial(pressure, 0, 9.72659, -2.2512e-5, 2.279e-10, -1.82e-15) / gravity;
}
