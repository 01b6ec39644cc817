// What is remembered between visits. Each tab has its own draft, and a new tab starts from the latest.

import { decode, type Draft, encode } from "./draft.ts";

const PREFIX = "dobos-playground.";
const MOST_SET_ASIDE = 8;

// A browser may refuse storage, even the mention of it.
const areas = [(): Storage => sessionStorage, (): Storage => localStorage];

export function recall(key: string): string | null {
  for (const area of areas) {
    try {
      const value = area().getItem(PREFIX + key);
      if (value !== null) return value;
    } catch {
      continue;
    }
  }
  return null;
}

/** Says whether it could. */
export function remember(key: string, value: string): boolean {
  try {
    for (const area of areas) area().setItem(PREFIX + key, value);
    return true;
  } catch {
    return false;
  }
}

function draftsIn(lines: string | null): Draft[] {
  return (lines ?? "")
    .split("\n")
    .map(decode)
    .filter((draft) => typeof draft !== "string");
}

export function savedDraft(): Draft | undefined {
  return draftsIn(recall("draft"))[0];
}

/** The drafts that an example or a link has taken the place of, in any tab; the latest first. */
export function setAside(): Draft[] {
  try {
    return draftsIn(localStorage.getItem(`${PREFIX}aside`));
  } catch {
    return [];
  }
}

export function putAside(draft: Draft): boolean {
  const lines = new Set([draft, ...setAside()].map(encode));
  try {
    localStorage.setItem(`${PREFIX}aside`, [...lines].slice(0, MOST_SET_ASIDE).join("\n"));
    return true;
  } catch {
    return false;
  }
}
