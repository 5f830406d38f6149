import * as pathsum from 'pathsum';
import check from './optional.cjs';

console.log(JSON.stringify(await check(pathsum, { hasThreads: false })));
