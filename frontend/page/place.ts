import { useState } from "preact/hooks";

/** State that outlasts a reload where the browser allows: where the student was, never their work. */
export function usePlace(key: string, first: string): [string, (value: string) => void] {
  const [value, setValue] = useState(() => {
    try {
      return localStorage.getItem(key) ?? first;
    } catch {
      return first;
    }
  });
  function change(next: string) {
    setValue(next);
    try {
      localStorage.setItem(key, next);
    } catch {
      // The page has said so already.
    }
  }
  return [value, change];
}
