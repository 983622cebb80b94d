export { VvcError, type VvcErrorCode } from './errors.js';
export { install } from './shell/install.js';
export { outputOf } from './shell/output.js';
export { version } from './version.js';
export type { VvcWarningCode } from './warnings.js';
export type * from './pipeline/types.js';
