// Copying, moving, linking and removing.
import fc from 'fast-check';
import { oneOf, optionsFrom, selectionChoices, since312eeef, treesIn } from '../draw.js';

export const count = 400;

const NO_PARAMETERS = [
  'remove',
  'emptyDir',
  'unlink',
  'rmdir',
  'mkdir',
  'mkpath',
  'touch',
  'backup',
  'isEmpty',
  'type',
];

function callsIn(tree, release) {
  const inside = (root) => Object.keys(tree).filter((path) => path.startsWith(root));
  const path = fc.oneof(oneOf('from'), oneOf(...inside('from')), oneOf(...inside('from'), 'from/missing'));
  const target = fc.oneof(oneOf('to', 'to/new', 'to/new/deep', 'from/a'), oneOf(...inside('to')));
  const transfer = { overwrite: [true], parents: [true] };
  const selection = since312eeef(release, selectionChoices(release));
  const copyOptions = fc
    .tuple(
      optionsFrom(transfer, 2),
      optionsFrom(
        { followSymlinks: [true], ...selection, ...since312eeef(release, { preserveTimes: [true, false] }) },
        9,
      ),
    )
    .map(([common, rare]) => ({ ...common, ...rare }));
  const call = (methods, ...parameters) =>
    fc.record({
      path,
      method: oneOf(...methods),
      parameters: fc.tuple(...parameters),
      async: fc.boolean(),
      tree: fc.constant(tree),
    });
  return fc.oneof(
    { arbitrary: call(['copyTo', 'copyTo', 'copyInto'], target, copyOptions), weight: 5 },
    { arbitrary: call(['moveTo', 'moveInto'], target, optionsFrom(transfer, 2)), weight: 3 },
    { arbitrary: call(NO_PARAMETERS), weight: 2 },
    call(['renameTo', 'installTo', 'symlinkTo', 'hardlinkTo', 'hasSameContents'], target),
    call(['chmod'], oneOf(0o750, 'u+x', 'go-rwx'), optionsFrom({ recursive: [true] }, 2)),
    ...since312eeef(release, [call(['emptyDir', 'totalSize'], optionsFrom(selection))]),
  );
}

export function calls(release) {
  return treesIn('from', 'to').chain((tree) => callsIn(tree, release));
}

export function perform({ path, method, parameters }, { Path, on }) {
  return on(Path.of(path))[method](...parameters);
}
