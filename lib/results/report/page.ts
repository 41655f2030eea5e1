import { type Content, html, Markup } from './markup.js';

const STYLE = new Markup(`<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2733; background: #fff; max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
h1 { margin-bottom: 0 } h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccd4dc } h2, h3 { break-after: avoid }
nav { display: flex; flex-wrap: wrap; gap: .3rem 1.2rem } a { color: #0a5c9e } .note { color: #55626f }
.figures { display: grid; gap: 1.2rem 2rem; grid-template-columns: repeat(auto-fill, minmax(min(100%, 26rem), 1fr)); margin: 1rem 0 }
.figures.narrow { grid-template-columns: repeat(auto-fill, minmax(min(100%, 18rem), 1fr)) }
figure { margin: 0; break-inside: avoid } figcaption { font-weight: 600; font-size: 13px; margin-bottom: .3rem }
.table { overflow-x: auto; margin: 1rem 0 } table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; padding: .25rem 1.2rem .25rem 0; border-bottom: 1px solid #e6ebf0 }
.answer { font-size: 17px; padding-left: 1.2rem } .simulated { padding: .5rem .8rem; border: 2px solid #855200; background: #fdf3dc }
.text, pre { white-space: pre-wrap; overflow-wrap: anywhere } summary { cursor: pointer; margin: .4rem 0 } pre { font-size: 12px }
</style>`);

/** One page that loads nothing and runs nothing. */
export function page(title: string, body: Content): string {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
        <title>${title}</title>
        ${STYLE}
      </head>
      <body>
        ${body}
      </body>
    </html> `.text;
}
