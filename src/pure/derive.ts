// What the methods of a path object share.
import type { Flavour } from './flavour.js';
import { type PathLike, pathText } from './text.js';

/** The key under which a path object holds its flavour. */
export const FLAVOUR: unique symbol = Symbol('flavour');

interface Flavoured {
  readonly [FLAVOUR]: Flavour;
}

/** A path like `model` with another text. It keeps the class, and with it the flavour and file system. */
export function derive<Kind extends Flavoured>(model: Kind, text: string): Kind {
  // The constructor is not called, because the text needs no checking and a subclass's constructor may take other arguments.
  const derived = Object.create(Object.getPrototypeOf(model) as object) as Kind & { path: string };
  derived.path = text;
  Object.freeze(derived);
  return derived;
}

type Bare = new (text: string) => { path: string };

const bareClasses = new WeakMap<object, Bare>();

/** Its instances have this prototype, and the engine gives them no more room than their one field needs. */
function bareClassFor(prototype: object): Bare {
  function Bare(this: { path: string }, text: string): void {
    this.path = text;
  }
  Bare.prototype = prototype;
  return Bare as unknown as Bare;
}

/** {@link derive} for many texts. */
export function deriving<Kind extends Flavoured>(model: Kind): (text: string) => Kind {
  const prototype = Object.getPrototypeOf(model) as object;
  const Bare = bareClasses.get(prototype) ?? bareClassFor(prototype);
  bareClasses.set(prototype, Bare);
  return (text) => Object.freeze(new Bare(text)) as object as Kind;
}

/** The text of an argument, in the flavour of the path that it was passed to. */
export function textOf(model: Flavoured, other: PathLike): string {
  return pathText(model[FLAVOUR], other);
}
