/** What went wrong, for programs. The message of the error says it for people. */
export type VvcErrorCode =
  /** A NAL unit breaks the syntax or a constraint of H.266. */
  | 'invalid-bitstream'
  /** A picture needs a parameter set or a reference picture that never came. */
  | 'missing-reference'
  /** A decoded picture differs from its hash SEI message. */
  | 'hash-mismatch'
  /** The bytes are not a container that we read, or break its rules. */
  | 'invalid-container'
  /** The stream's profile, or a tool outside the Main 10 and Main 12 profiles. */
  | 'unsupported-profile'
  /** The stream is protected by DRM, which keeps its samples from script. */
  | 'encrypted'
  /** A size or count is above the limits in docs/errors-and-limits.md. */
  | 'limit-exceeded'
  /** The platform lacks something, such as WebAssembly SIMD. */
  | 'unsupported-platform'
  /** A file could not be loaded: the worker, the wasm, or media. */
  | 'load-failed'
  /** The core trapped or a worker died. */
  | 'decoder-crashed'
  /** A wrong argument, or a call in the wrong state. */
  | 'invalid-call';

/** The one error type that this package throws and reports. */
export class VvcError extends Error {
  /** The kind of fault. */
  readonly code: VvcErrorCode;
  /** Only a flush that is cut short has another, `AbortError`. */
  override readonly name = 'VvcError';

  constructor(code: VvcErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
