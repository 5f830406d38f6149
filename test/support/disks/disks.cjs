// The model disks. Each trait says where it is documented. All else, such as modes and times, is as on the real disk.
const limits = require('./limits.cjs');
const names = require('./names.cjs');
const windows = require('./windows.cjs');

/** `naming` is the trait for names, and the others follow it. */
function disk(naming, others, facts = {}) {
  return { traits: [naming, ...others], key: naming.key, stored: naming.stored, hasLinks: true, ...facts };
}

const DISKS = {
  ntfs: disk(
    names.ignoresCase,
    [limits.largeInodes, windows.readOnlyAttribute, windows.reparsePoints, windows.linksWithKinds],
    { platform: 'win32' },
  ),
  apfs: disk(names.ignoresCaseAndForm, []),
  hfs: disk(names.storesDecomposed, []),
  share: disk(names.ignoresCase, [limits.noInodes, limits.noLinks, limits.noChown, limits.noRealpath], {
    hasLinks: false,
  }),
};

module.exports = { DISKS, TRAITS: { ...limits, ...names, ...windows } };
