/** The settings of `installWebCodecs`. */
export interface WebCodecsOptions {
  /** Cores to use. The default follows the machine. */
  threads?: number;
  /** The folder that holds the side files, where they are not beside this module. */
  baseUrl?: string | URL;
}
