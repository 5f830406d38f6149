// `import` of a built-in module reads all its exports, which makes Node load streams, Web Crypto and more that most
// programs never use. Fetching them like this, and the rarer ones on first use, keeps start-up short.

export const fs = process.getBuiltinModule('node:fs');
export const crypto = (): typeof import('node:crypto') => process.getBuiltinModule('node:crypto');
export const os = (): typeof import('node:os') => process.getBuiltinModule('node:os');
export const stream = (): typeof import('node:stream') => process.getBuiltinModule('node:stream');
export const threads = (): typeof import('node:worker_threads') => process.getBuiltinModule('node:worker_threads');
export const v8 = (): typeof import('node:v8') => process.getBuiltinModule('node:v8');
export const zlib = (): typeof import('node:zlib') => process.getBuiltinModule('node:zlib');
export const childProcess = (): typeof import('node:child_process') => process.getBuiltinModule('node:child_process');
