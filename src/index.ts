export { VvcError, type VvcErrorCode } from './errors.js';
export { install } from './pipeline/install.js';
export { outputOf } from './pipeline/output.js';
export type { VvcWarningCode } from './warnings.js';
export type * from './pipeline/types.js';
