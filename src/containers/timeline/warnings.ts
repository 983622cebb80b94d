import type { Warning } from '../../warnings.js';

export const MENDED_TIMES: Warning = {
  code: 'mended-times',
  message: 'The times in the container are missing or disagree with the order of the pictures, and have been mended',
};

export const CLOCK_JUMP: Warning = {
  code: 'clock-jump',
  message: 'The clock of the container jumps, and its parts have been joined',
};

export const CUT_PICTURES: Warning = {
  code: 'omitted-pictures',
  message: 'The edit list of the file leaves out some of its pictures',
};

export const CUT_SOUND: Warning = {
  code: 'ignored-feature',
  message: 'The edit list of the file changes the speed of the sound, which is left out there',
};
