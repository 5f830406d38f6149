import { exceptedDirectory, excludedDirectory } from './shared.js';

export const accepted = [excludedDirectory, exceptedDirectory];
