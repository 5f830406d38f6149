import * as pathsum from 'pathsum';
import smoke from './suite.cjs';

smoke(pathsum);
