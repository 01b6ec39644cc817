import type { Draft } from "../draft.ts";
import type { Place } from "../protocol.ts";

/** What the buttons in a view can do. */
export interface Actions {
  /** Change the layers, and keep the options. */
  useLayers: (layers: string) => void;
  reveal: (place: Place) => void;
  open: (draft: Draft) => void;
}
