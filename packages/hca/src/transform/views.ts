type ViewKind<View> = new (buffer: ArrayBuffer, offset: number, length: number) => View;

/** Gives a function that lays out arrays in a kernel's memory, one after another from `base`. */
export function viewsFrom(
  buffer: ArrayBuffer,
  base: number,
): <View extends ArrayBufferView>(Kind: ViewKind<View>, length: number) => View {
  let offset = base;
  return (Kind, length) => {
    const view = new Kind(buffer, offset, length);
    offset += view.byteLength;
    return view;
  };
}
