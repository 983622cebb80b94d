import { test } from 'vitest';
import { upTo } from '../containers/support/demux.js';
import { expectRightViewing } from './viewer.js';

const seeds = upTo(Number(process.env.RUNS ?? 40), Number(process.env.SEED ?? 0));

test.each(seeds)('recut stream %i shows every picture, or warns of those that it cannot', expectRightViewing);
