import type { Scalar } from '#lib/core/bytes/scalars';
import { LAYOUTS } from './layouts.js';

export type FieldType = Scalar | 'text' | 'bytes' | 'message' | 'list';
export type MessageType = keyof typeof LAYOUTS;

type Layout<Type extends MessageType> = (typeof LAYOUTS)[Type]['fields'];
type Value<Type> = Type extends 'text'
  ? string
  : Type extends 'bytes'
    ? Uint8Array
    : Type extends 'message'
      ? Message | null
      : Type extends 'list'
        ? Message[]
        : number;

export type Fields<Type extends MessageType> = {
  -readonly [Name in keyof Layout<Type>]: Value<Layout<Type>[Name]>;
};

export interface MessageOf<Type extends MessageType> {
  type: Type;
  fields: Fields<Type>;
}

export type Message = { [Type in MessageType]: MessageOf<Type> }[MessageType];

const EMPTY: Partial<Record<FieldType, unknown>> = {
  text: '',
  bytes: new Uint8Array(),
  message: null,
  list: [],
};

const BLANKS = new Map(
  Object.entries(LAYOUTS).map(([type, { fields }]) => {
    const blank = Object.entries<FieldType>(fields).map(
      ([name, field]) => [name, field in EMPTY ? EMPTY[field] : 0] as const,
    );
    return [type, Object.fromEntries(blank)];
  }),
);

/** A message whose other fields are zero or empty. */
export function message<Type extends MessageType>(
  type: Type,
  given: Partial<Fields<Type>> = {},
): MessageOf<Type> {
  return { type, fields: Object.assign({}, BLANKS.get(type), given) as Fields<Type> };
}
