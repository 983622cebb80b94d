declare module 'mux.js/lib/m2ts/caption-stream.js' {
  interface CaptionPacket {
    type: number;
    ccData: number;
    pts: number;
  }
  interface CaptionWindow {
    visible: number;
    isEmpty(): boolean;
    getText(): string;
  }
  export interface CaptionStream {
    ccStreams_: { name_: string; displayed_: ({ text: string; indent: number; offset: number } | undefined)[] }[];
    cc708Stream_: { services: Record<string, { windows: CaptionWindow[] }>; new708Packet(): void };
    dispatchCea608Packet(packet: CaptionPacket): void;
    dispatchCea708Packet(packet: CaptionPacket): void;
  }
  const captions: { CaptionStream: new (options: { captionServices?: object }) => CaptionStream };
  export default captions;
}
