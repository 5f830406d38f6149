import { PathError } from '../errors.js';
import { importModule } from '../io/optional.js';
import type { Place } from '../io/place.js';
import { runAsync } from '../io/task.js';
import { NATIVE } from '../pure/flavour.js';
import { relativeBetween } from '../pure/navigation.js';
import { urlOf, withSlashes } from '../pure/text.js';
import { glob } from '../select/glob.js';

export async function importTree(root: Place): Promise<Map<string, unknown>> {
  if (!root.fs.isDisk) throw new PathError('ERR_UNSUPPORTED', root.path, 'modules can be imported only from the disk');
  const modules = new Map<string, unknown>();
  const paths = await runAsync(glob(root, '**/*.{js,mjs,cjs}', { exclude: 'node_modules/' }));
  for (const path of paths) {
    const stats = await runAsync(root.fs.stat(path));
    if (stats.isDirectory()) continue;
    const name = withSlashes(NATIVE, relativeBetween(NATIVE, root.path, path));
    modules.set(name, await importModule(urlOf(NATIVE, path).href));
  }
  return modules;
}
