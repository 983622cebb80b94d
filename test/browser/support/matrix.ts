/** `MATRIX=full` adds the combinations whose parts other cases already cover. */
export const IS_FULL_MATRIX = process.env.MATRIX === 'full';

export const ifFullMatrix = <T>(...cases: T[]): T[] => (IS_FULL_MATRIX ? cases : []);
