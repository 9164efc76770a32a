// For the type checker: the page gets D3 from a plain script.
declare const d3: any;
