// For `--require` in NODE_OPTIONS, which reaches each process and each worker thread: makes the directory
// PATHSUM_DISK_ROOT the model disk that PATHSUM_DISK names.
const { DISKS } = require('./disks.cjs');
const { install } = require('./model.cjs');

install(DISKS[process.env.PATHSUM_DISK], process.env.PATHSUM_DISK_ROOT);
