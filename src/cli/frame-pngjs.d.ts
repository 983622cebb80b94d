// The part of pngjs that the command uses. It ships no types.
declare module 'pngjs' {
  export const PNG: {
    sync: {
      write(
        image: { width: number; height: number; data: Buffer },
        options: { colorType: number; filterType: number; deflateStrategy: number },
      ): Buffer;
    };
  };
}
