type Read = (view: DataView, offset: number, littleEndian: boolean) => number;
type Write = (view: DataView, offset: number, value: number, littleEndian: boolean) => void;

export type Scalar = 'u8' | 'i8' | 'u16' | 'i16' | 'u32' | 'i32' | 'i64' | 'f32' | 'f64';

export const SCALARS: Record<Scalar, { size: number; read: Read; write: Write }> = {
  u8: { size: 1, read: (v, at) => v.getUint8(at), write: (v, at, x) => v.setUint8(at, x) },
  i8: { size: 1, read: (v, at) => v.getInt8(at), write: (v, at, x) => v.setInt8(at, x) },
  u16: { size: 2, read: (v, at, le) => v.getUint16(at, le), write: (v, at, x, le) => v.setUint16(at, x, le) },
  i16: { size: 2, read: (v, at, le) => v.getInt16(at, le), write: (v, at, x, le) => v.setInt16(at, x, le) },
  u32: { size: 4, read: (v, at, le) => v.getUint32(at, le), write: (v, at, x, le) => v.setUint32(at, x, le) },
  i32: { size: 4, read: (v, at, le) => v.getInt32(at, le), write: (v, at, x, le) => v.setInt32(at, x, le) },
  i64: {
    size: 8,
    read: (v, at, le) => Number(v.getBigInt64(at, le)),
    write: (v, at, x, le) => v.setBigInt64(at, BigInt(x), le),
  },
  f32: {
    size: 4,
    read: (v, at, le) => v.getFloat32(at, le),
    write: (v, at, x, le) => v.setFloat32(at, x, le),
  },
  f64: {
    size: 8,
    read: (v, at, le) => v.getFloat64(at, le),
    write: (v, at, x, le) => v.setFloat64(at, x, le),
  },
};
