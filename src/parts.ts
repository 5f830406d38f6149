// Loads the parts of the built library, each when it is first used. The build writes the calls; see .config/parts.js.
import { fs, nodePath, ownFile, vm } from './builtins.js';

/** Gives what a part exports. `onLoad` is told of the true exports, so that later uses need no proxy. */
type PartFinder = (name: string, onLoad: (exports: object) => void) => object;

/** What a part's file exports. It has no state, so a test runner that resets its modules cannot split the library in two. */
type PartFactory = (exports: object, findPart: PartFinder, core: object) => void;

/** The bytes of a part's file. A bundle has none, since its parts are within it. */
function spareCopyOf(name: string): Buffer | undefined {
  const file = ownFile();
  try {
    return file === undefined ? undefined : fs.readFileSync(nodePath.join(file, '..', name));
  } catch {
    return undefined;
  }
}

function factoryIn(code: Buffer, filename: string): PartFactory {
  const module = { exports: undefined as unknown };
  const run = vm().compileFunction(code.toString(), ['module'], { filename }) as (target: typeof module) => void;
  run(module);
  return module.exports as PartFactory;
}

/**
 * `files` has a literal `require` for each part, which bundlers and test runners follow. That can fail long after the
 * import: the program may have removed `node_modules`, given up its privileges, replaced `node:fs` or run out of
 * descriptors. To read a file costs far less than to compile it, so a spare copy of each is read at once.
 */
export function partFinder(core: object, files: Record<string, () => unknown>): PartFinder {
  const spareCopies = new Map(Object.keys(files).map((name) => [name, spareCopyOf(name)]));
  const loaded = new Map<string, object>();

  function factoryOf(name: string): PartFactory {
    try {
      const factory = files[name]?.();
      if (typeof factory !== 'function') throw new Error(`pathsum cannot load its file ${name}`);
      return factory as PartFactory;
    } catch (error) {
      const spareCopy = spareCopies.get(name);
      if (!spareCopy) throw error;
      return factoryIn(spareCopy, name);
    }
  }

  function load(name: string): object {
    const exports = {};
    factoryOf(name)(exports, findPart, core);
    loaded.set(name, exports);
    spareCopies.delete(name);
    return exports;
  }

  function findPart(name: string, onLoad: (exports: object) => void): object {
    const get = (_: object, key: PropertyKey): unknown => {
      const exports = loaded.get(name) ?? load(name);
      onLoad(exports);
      return Reflect.get(exports, key);
    };
    return loaded.get(name) ?? new Proxy({}, { get });
  }

  return findPart;
}
