import { test } from 'vitest';
import { IS_FULL_MATRIX } from '../browser/support/matrix.js';
import { upTo } from '../containers/support/demux.js';
import { expectRightViewing } from './viewer.js';

test.each(upTo(IS_FULL_MATRIX ? 1000 : 300, 40))(
  'recut stream %i shows every picture, or warns of those that it cannot',
  expectRightViewing,
);
