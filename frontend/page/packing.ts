// Bytes and data as text, for the page's source and the browser's storage.
import { gunzipSync, gzipSync, strFromU8, strToU8 } from "fflate";

export const toBase64 = (bytes: Uint8Array) => btoa(strFromU8(bytes, true));
export const fromBase64 = (text: string) => strToU8(atob(text), true);

export const packed = (data: unknown) => toBase64(gzipSync(strToU8(JSON.stringify(data)), { mtime: 0 }));
export const unpacked = <Data>(text: string): Data => JSON.parse(strFromU8(gunzipSync(fromBase64(text))));
