import { keptOwner } from './shared.js';

export const accepted = [keptOwner];
