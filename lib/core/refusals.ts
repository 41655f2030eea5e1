import { InputError } from './input-error.js';

export class NotFound extends InputError {}

/** The request is well formed, but not possible as things stand. */
export class Conflict extends InputError {}

/** It is possible, but not for whoever is asking. */
export class Forbidden extends InputError {}
