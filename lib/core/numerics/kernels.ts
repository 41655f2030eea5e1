import { BINARY } from './generated/binary.js';

interface Memory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

/** Node's typings leave this global to the DOM's. */
declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

type Procedure =
  | 'addPlaceSquares'
  | 'addScaled'
  | 'addSquares'
  | 'bernoulliSeries'
  | 'copy'
  | 'covariance'
  | 'covarianceSlopes'
  | 'imagine'
  | 'mixColumns'
  | 'multiplyAdd'
  | 'multiplyRuns'
  | 'narrowPlaces'
  | 'narrowRows'
  | 'rotate'
  | 'scale'
  | 'solvePanel'
  | 'solveSmall';
type Measure = 'bernoulliGain' | 'dot' | 'factorSmall' | 'sum' | 'tabulatedLoss';

/** The exports of assembly/index.ts, where their parameters are described. */
type Kernels = Record<Procedure, (...parameters: number[]) => void> &
  Record<Measure, (...parameters: number[]) => number> & { RESERVED: { value: number } };

export const PAGE_BYTES = 65_536;
export const MAX_PAGES = 65_536;

/** One for each thread. It is marked shared only because views of a shared memory stay valid when it grows. */
export const memory = new WebAssembly.Memory({ initial: 64, maximum: MAX_PAGES, shared: true });

export const kernels = new WebAssembly.Instance(new WebAssembly.Module(BINARY), { env: { memory } }).exports;
