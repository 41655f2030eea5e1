// AssemblyScript, which scripts/build-kernels.js compiles. Pointers are in bytes; strides and sizes in doubles.
export { covariance, covarianceSlopes } from './covariance';
export { bernoulliGain, bernoulliSeries } from './excursion';
export { multiplyAdd, RESERVED } from './multiply';
export { addPlaceSquares, narrowPlaces, narrowRows, solvePanel } from './single';
export { imagine, tabulatedLoss } from './tour';
export { factorSmall, solveSmall } from './triangular';
export { addScaled, addSquares, copy, dot, mixColumns, multiplyRuns, rotate, scale, sum } from './vector';
