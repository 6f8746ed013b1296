import { COLOURS, LOOKS, visible } from "../document/presentation.js";

const TONES = Object.entries(LOOKS).map(
  ([tone, { ink, fill, isBold }]) =>
    `.${tone}{color:${ink};font-weight:${isBold ? 700 : 400}${fill ? `;background:${fill};padding:0 .3em` : ""}}`,
);

/** Column widths are classes, because the security policy allows no style attribute. */
const WIDTHS = Array.from({ length: 101 }, (_, percent) => `.w${percent}{width:${percent}%}`);

const SCREEN = `
html{color:#111;background:#fff;font:15px/1.4 system-ui,"DejaVu Sans",sans-serif;print-color-adjust:exact}
body{max-width:72rem;margin:0 auto;padding:1rem 1.25rem 3rem;overflow-wrap:anywhere}
h1{font-size:1.7rem;margin:.5rem 0 .2rem}
h2{font-size:1.35rem;margin:2.2rem 0 .6rem;padding-bottom:.2rem;border-bottom:2px solid #111}
h3{font-size:1.12rem;margin:1.6rem 0 .4rem}
h4{font-size:.95rem;margin:1.1rem 0 .3rem}
h2,h3,h4,h4+p{break-after:avoid;break-inside:avoid}
p,ul,dl,figure,.table{margin:.5rem 0}
a{color:${COLOURS.link}}
code,.tree,.listing{font:.92em/1.35 ui-monospace,"DejaVu Sans Mono",monospace;white-space:pre-wrap}
.muted,.identity{color:${LOOKS.quiet.ink}}
.identity{white-space:pre-wrap;margin-top:0}
.mark{white-space:nowrap}
.banner{display:flex;flex-wrap:wrap;gap:.3rem 1rem;align-items:center;border:1.5px solid #111;padding:.6rem .8rem}
.banner>.mark{font-size:1.5em;font-weight:700;text-transform:uppercase}
.banner>.mark+span{flex:1 1 16rem}
dl>div{display:grid;grid-template-columns:minmax(7rem,22%) 1fr;gap:0 .8rem;padding:.1rem 0;break-inside:avoid}
dt{font-weight:700}dd{margin:0}
.table,figure{overflow-x:auto}
table{width:100%;border-collapse:collapse;table-layout:fixed;font-size:.87em}
th,td{text-align:left;vertical-align:top;padding:.22em .45em;border-bottom:1px solid ${COLOURS.rule}}
td{white-space:pre-wrap}td>.open,td>.caution{font-size:.9em}
th{background:${COLOURS.shade}}
tr,svg{break-inside:avoid}
svg{display:block;width:100%;max-width:56rem;font-family:"DejaVu Sans Condensed",Arial,Helvetica,sans-serif}
.tree{font-size:.8em}
.tree,.tree ul{list-style:none;padding:0}
.tree li{padding-left:2em;text-indent:-2em}
.tree ul{margin:0 0 0 -1.6em;padding-left:1em;border-left:1px solid ${COLOURS.rule}}
.listing{font-size:.8em;margin:.3rem 0;padding:.3em .5em .3em 6em;background:#f6f6f6;word-break:break-all}
.listing li{min-height:1.35em}
.listing li::marker{content:counter(list-item) "  ";color:${LOOKS.quiet.ink}}
mark{background:#ffd9d9;font-weight:700;text-decoration:underline}
nav{margin:.8rem 0;font-size:.9em}
summary,label{cursor:pointer}
nav ul{list-style:none;padding:0;columns:22rem}
nav .level-2{padding-left:1.2rem}
#filter:checked~main .passed,#filter:checked~nav .passed,.filtered{display:none}
#filter:checked~.filtered{display:block;font-weight:700}
footer{margin-top:2rem;padding-top:.4rem;border-top:2px solid #111;text-align:center;font-weight:700;break-before:avoid}
@media screen{svg{min-width:34rem}}
@media screen and (min-width:46.01rem){table{min-width:56rem}}
@media screen and (max-width:46rem){
body{padding:.6rem}dl>div,table,tbody,tr,td{display:block}thead,td:empty{display:none}
tr{padding:.4em 0;border-top:1px solid ${COLOURS.rule}}td{border:0;padding:0 0 0 6.5em}
td::before{content:attr(data-title);float:left;width:6.2em;margin-left:-6.5em;color:${LOOKS.quiet.ink}}
td::after{content:"";display:block;clear:left}
}
@media print{
html{font:8.5pt/1.25 "DejaVu Sans Condensed",Arial,Helvetica,sans-serif}body{max-width:none;padding:0}svg{max-width:none}
nav,#filter,label{display:none}.table,figure{overflow:visible}
table{font-size:7pt}.tree{font-size:6.8pt}.starts-page{break-before:page;margin-top:0}
}`;

/** Leaves nothing in the text that could end the string or the style element. */
function cssString(text: string): string {
  const escape = (character: string): string => `\\${(character.codePointAt(0) ?? 0).toString(16)} `;
  return `"${visible(text).replace(/[^\w .-]/gu, escape)}"`;
}

export function stylesheet(pageFooter: string): string {
  const font = "font:7pt sans-serif";
  const page =
    `@page{size:A4;margin:14mm 14mm 16mm;@bottom-left{content:${cssString(pageFooter)};${font}}` +
    `@bottom-right{content:"Page " counter(page) " of " counter(pages);${font}}}`;
  return [SCREEN, TONES.join(""), WIDTHS.join(""), page].join("\n");
}
