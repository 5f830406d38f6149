// The script of the pool's workers.
import { HASH_JOB } from './digest/hash-job.js';
import { COPY_JOB } from './files/copy-tree.js';
import { UNLINK_JOB } from './files/remove.js';
import { MIRROR_JOB } from './mirror/apply/copy-job.js';
import { serve } from './threads/serve.js';

serve([HASH_JOB, MIRROR_JOB, COPY_JOB, UNLINK_JOB]);
