import { test } from 'vitest';
import { upTo } from '../containers/support/demux.js';
import { expectRightViewing } from './viewer.js';

test.each(upTo(1000, 40))('recut stream %i shows every picture, or warns of those that it cannot', expectRightViewing);
