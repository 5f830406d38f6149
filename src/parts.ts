// Loads the parts of the built library, each when it is first used. The build writes the calls; see .config/parts.js.
import { fs, nodeModule, nodePath, ownFile, vm } from './builtins.js';

/** Gives what a part exports. `onLoad` is told of the true exports, so that later uses need no proxy. */
type PartFinder = (name: string, onLoad: (exports: object) => void) => object;

/** What a part's file exports. It has no state, so a test runner that resets its modules cannot split the library in two. */
type PartFactory = (exports: object, findPart: PartFinder, core: object) => void;

function factoryIn(code: Buffer, filename: string): PartFactory {
  const target = { exports: undefined as unknown };
  const run = vm().compileFunction(code.toString(), ['module'], { filename }) as (module: typeof target) => void;
  run(target);
  return target.exports as PartFactory;
}

function spareCopyOf(name: string): Buffer | undefined {
  try {
    return fs.readFileSync(nodePath.join(ownFile() ?? '', '..', name));
  } catch {
    return undefined;
  }
}

/**
 * Gives the factory of a part when it is asked. `load` can fail long after the import: the program may have removed
 * `node_modules`, given up its privileges, replaced `node:fs` or run out of descriptors. To read a file costs far less
 * than to compile it, so a spare copy is read at once.
 */
function loadingLater(name: string, load: () => unknown): () => PartFactory {
  const spareCopy = spareCopyOf(name);
  return () => {
    try {
      const factory = load();
      if (typeof factory !== 'function') throw new Error(`pathsum cannot load its file ${name}`);
      return factory as PartFactory;
    } catch (error) {
      if (!spareCopy) throw error;
      return factoryIn(spareCopy, name);
    }
  };
}

/** A bundle has compiled the parts already, and Jest fails a run in which anything is loaded after a test's end. */
function loadingNow(_: string, load: () => unknown): () => PartFactory {
  const factory = load() as PartFactory;
  return () => factory;
}

/** `files` has a literal `require` for each part, which bundlers and test runners follow. */
export function partFinder(core: object, files: Record<string, () => unknown>): PartFinder {
  const isLoadedByNode = typeof module === 'object' && module instanceof nodeModule();
  const loading = isLoadedByNode ? loadingLater : loadingNow;
  const factories = new Map(Object.entries(files).map(([name, load]) => [name, loading(name, load)]));
  const loaded = new Map<string, object>();

  function load(name: string): object {
    const exports = {};
    const factory = factories.get(name)?.();
    factory?.(exports, findPart, core);
    loaded.set(name, exports);
    factories.delete(name);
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
