/** The WebAssembly build inside @mediabunny/ac3, whose own entry point needs all of Mediabunny and a blob worker. */
declare module '#ac3' {
  export interface Ac3Module {
    HEAPU8: Uint8Array;
    _init_decoder(codec: 0 | 1): number;
    _configure_decode_packet(context: number, size: number): number;
    _decode_packet(context: number, time: bigint): number;
    _get_decoded_channels(context: number): number;
    _get_decoded_sample_count(context: number): number;
    _get_decoded_sample_rate(context: number): number;
    /** The samples are 32-bit floats. */
    _get_decoded_plane_ptr(context: number, channel: number): number;
    _close_decoder(context: number): void;
  }
  export default function createModule(options: { printErr(text: string): void }): Promise<Ac3Module>;
}
