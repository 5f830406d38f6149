// The model disks. Each trait says where it is documented. All else, such as modes and times, is as on the real disk.
const limits = require('./limits.cjs');
const names = require('./names.cjs');
const windows = require('./windows.cjs');

const ntfsTraits = [
  names.ignoresCase,
  limits.largeInodes,
  windows.readOnlyAttribute,
  windows.reparsePoints,
  windows.linksWithKinds,
];

const DISKS = {
  ntfs: { platform: 'win32', traits: ntfsTraits },
  apfs: { traits: [names.ignoresCaseAndForm] },
  hfs: { traits: [names.storesDecomposed] },
  share: { traits: [names.ignoresCase, limits.noInodes, limits.noLinks, limits.noChown, limits.noRealpath] },
};

module.exports = { DISKS, TRAITS: { ...limits, ...names, ...windows } };
