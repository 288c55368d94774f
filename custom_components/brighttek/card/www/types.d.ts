/** What the card uses of Home Assistant's front end, and what `brighttek/watch` sends. */

export type Rgb = [number, number, number];

export interface State {
  entity_id: string;
  state: string;
  attributes: {
    friendly_name?: string;
    brightness?: number | null;
    color_mode?: string | null;
    rgb_color?: Rgb | null;
    hs_color?: [number, number] | null;
    color_temp_kelvin?: number | null;
    min_color_temp_kelvin?: number;
    max_color_temp_kelvin?: number;
    effect?: string | null;
    effect_list?: string[];
    options?: string[];
  };
}

export interface Connection {
  connected: boolean;
  subscribeMessage<T>(
    callback: (event: T) => void,
    message: object,
    options?: { resubscribe?: boolean },
  ): Promise<() => Promise<void>>;
  addEventListener(type: "ready" | "disconnected", listener: () => void): void;
  removeEventListener(type: "ready" | "disconnected", listener: () => void): void;
}

export interface Hass {
  connection: Connection;
  states: Record<string, State | undefined>;
  entities: Record<string, { platform?: string } | undefined>;
  user?: { is_admin: boolean };
  callWS<T>(message: object): Promise<T>;
  callService(domain: string, service: string, data?: object, target?: object, notifyOnError?: boolean): Promise<unknown>;
}

/** A chain or one of its zones. */
export interface Light {
  entity_id: string;
  zone: string | null;
  first: number;
  last: number;
  can_control: boolean;
  speed: string | null;
  intensity: string | null;
  palette: string | null;
}

export type Bridge = "online" | "away" | "older_firmware";

export interface Status {
  bridge: Bridge;
  lights: Light[];
  signals: { name: string; runs: [first: number, count: number][] }[];
  limiting: boolean;
  live: boolean;
  /** What a board without PSRAM lacks with its present chains. */
  unlisted?: ("painting" | "formulas")[];
}

export interface Shape {
  columns: number;
  cells: ([led: number, pixel: number] | null)[];
  bits: number;
  look: Rgb[];
}

export interface Frame {
  step: number;
  duties: number[];
}

export interface Update {
  shape?: Shape;
  status?: Status;
  frame?: Frame;
}

export interface Config {
  entity?: string;
  name?: string;
}

/** The chosen light, as the card's parts are shown it. */
export interface View {
  hass: Hass;
  light: Light;
  state: State | undefined;
  status: Status;
  usable: boolean;
}

/** Perform an action. Resolves to whether it worked; the card shows why not. */
export type Act = (action: string, entityId: string, data?: object) => Promise<boolean>;

declare global {
  interface Window {
    customCards?: object[];
  }
}
