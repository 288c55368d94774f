const CARD = `
  :host {
    position: relative;
    box-sizing: border-box;
    padding: 16px;
    border: var(--ha-card-border-width, 1px) solid var(--ha-card-border-color, var(--divider-color));
    border-radius: var(--ha-card-border-radius, 12px);
    background: var(--ha-card-background, var(--card-background-color));
    box-shadow: var(--ha-card-box-shadow, none);
    backdrop-filter: var(--ha-card-backdrop-filter, none);
  }
  fieldset { min-width: 0; margin: 0; padding: 0; border: 0; }
  fieldset:disabled { opacity: 1; }
  .grow { flex: 1; min-width: 0; }
  .hint:empty { position: absolute; }
  .error { position: sticky; bottom: 8px; margin-top: 12px; background: color-mix(in srgb, var(--tone) 12%, var(--card-background-color)); }

  h2 { margin: 0; font-size: 1.2em; font-weight: 500; line-height: 1.3; }
  h2, header p { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .power { width: 56px; min-height: 32px; padding: 4px; border-radius: 16px; background: var(--disabled-color, #bdbdbd); transition: background 0.15s; }
  .power::before { content: ""; display: block; width: 24px; height: 24px; border-radius: 50%; background: #fff; transition: translate 0.15s; }
  .power[aria-checked="true"] { background: var(--accent); }
  .power[aria-checked="true"]::before { translate: 24px; }
  .zone::before { content: ""; display: inline-block; width: 10px; height: 10px; margin-right: 7px; border-radius: 50%; background: var(--key); }

  .tabs { display: flex; gap: 2px; padding: 3px; border-radius: 12px; background: var(--faint); }
  .tabs button { flex: 1; min-width: 0; padding: 0; }
  .tabs button[aria-expanded="false"] { background: none; }

  .paints { display: grid; grid-template-columns: repeat(9, minmax(0, 40px)); justify-content: space-between; gap: 6px; }
  .paints > *, .paints > button[aria-pressed] { width: 100%; height: auto; min-height: 0; aspect-ratio: 1; padding: 0; border: 1px solid var(--divider-color); border-radius: 50%; }
  .paints > button[aria-pressed="true"], .paints > .chosen { box-shadow: 0 0 0 2px var(--card-background-color), 0 0 0 4px var(--accent) !important; }
  .paints > :focus-visible { outline-color: var(--primary-text-color); }
  .paints input { appearance: none; padding: 4px; background: conic-gradient(red, yellow, lime, cyan, blue, magenta, red); cursor: pointer; }
  ::-webkit-color-swatch-wrapper { padding: 0; }
  ::-webkit-color-swatch { border: 2px solid #fff; border-radius: 50%; }
  ::-moz-color-swatch { border: 2px solid #fff; border-radius: 50%; }
`;

// It is dark in every theme, since light does not show on white.
const STAGE = `
  .stage { padding: 12px 12px 8px; border-radius: 12px; background: #0b0c0f; color: #a9afbb; overflow: hidden; }
  .preview { position: relative; min-height: 20px; margin-bottom: 6px; border-radius: 4px; }
  .preview canvas { position: absolute; inset: 0; width: 100%; height: 100%; }
  .glow { opacity: 0.75; }
  .painting { cursor: crosshair; touch-action: none; user-select: none; -webkit-user-select: none; }
  .caption { position: relative; display: flex; flex-wrap: wrap; align-items: center; gap: 4px 12px; font-size: 12px; line-height: 20px; min-height: 20px; }
  .size { margin-right: auto; }
  .caption:empty { min-height: 0; }
  .signal { max-width: 100%; overflow: hidden; color: #e6e8ec; text-overflow: ellipsis; white-space: nowrap; }
  .signal::before { content: ""; display: inline-block; width: 14px; margin-right: 6px; border-top: 2px dashed var(--key); vertical-align: middle; }
  .badge { padding: 0 8px; border-radius: 10px; background: color-mix(in srgb, currentColor 16%, transparent); }
  .limit { color: #ffc861; }
  .stream { color: #7fd4ff; }
`;

const THUMB = `
  appearance: none;
  box-sizing: border-box;
  width: 14px;
  height: 32px;
  border: 1px solid #0004;
  border-radius: 7px;
  background: #fff;
  box-shadow: 0 1px 3px #0005;
  opacity: var(--thumb, 1);
`;

const SLIDERS = `
  .slider { --fill: var(--accent); display: grid; grid-template-columns: 5.2em minmax(0, 1fr) 3.4em; align-items: center; gap: 8px; }
  .reading { color: var(--secondary-text-color); font-variant-numeric: tabular-nums; text-align: end; white-space: nowrap; }
  .slider input {
    --end: calc(7px + var(--share, 0) * (100% - 14px));
    appearance: none;
    direction: ltr;
    width: 100%;
    height: 26px;
    margin: 2px 0;
    border-radius: 8px;
    background: var(--track, linear-gradient(90deg, var(--fill) var(--end), var(--faint) var(--end)));
    box-shadow: inset 0 0 0 1px var(--faint);
    touch-action: pan-y;
  }
  .slider input:enabled { cursor: pointer; }
  .slider input::-webkit-slider-thumb { ${THUMB} }
  .slider input::-moz-range-thumb { ${THUMB} }
  .idle input:not(:focus-visible) { --thumb: 0; }
  .brightness { --fill: color-mix(in srgb, var(--light) 85%, #999); }
  .colour { --track: linear-gradient(90deg, red, yellow, lime, cyan, blue, magenta, red); }
  .saturation { --track: linear-gradient(90deg, #fff, hsl(var(--hue, 0) 100% 50%)); }
  .white { --track: linear-gradient(90deg, #ff9a3c, #ffd6a5, #fff4e8, #e6efff); }
`;

export const PANEL_STYLES = CARD + STAGE + SLIDERS;
