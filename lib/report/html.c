#include "html.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "alloc.h"

static const char style[] =
    "body{font:15px/1.5 system-ui,sans-serif;color:#1c2430;background:#fff;max-width:1240px;"
    "margin:2em auto;padding:0 1em}"
    "h1{font-size:1.5em;margin-bottom:.2em}h2{font-size:1.15em;margin-top:1.8em}"
    ".plots{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(100%,480px),1fr));gap:"
    "1em}"
    "svg{width:100%;height:auto}.plots svg{max-width:760px}"
    "table{border-collapse:collapse;font-variant-numeric:tabular-nums}"
    "th,td{padding:.25em .8em;border-bottom:1px solid #dde2ea;text-align:right}"
    ".l{text-align:left}"
    "pre{background:#f3f5f9;padding:1em;white-space:pre-wrap;overflow-wrap:anywhere}";

void html_text(FILE *out, const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    must(vasprintf(&text, format, arguments) < 0 ? NULL : text);
    va_end(arguments);
    for (const char *at = text; *at; at++) {
        if (strchr("&<>\"'", *at))
            fprintf(out, "&#%d;", *at);
        else
            fputc(*at, out);
    }
    free(text);
}

void html_begin(FILE *out, const char *title)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width\">\n<title>",
          out);
    html_text(out, "%s", title);
    fprintf(out, "</title>\n<style>%s</style>\n<h1>", style);
    html_text(out, "%s", title);
    fputs("</h1>\n", out);
}

void html_end(FILE *out)
{
    fputs("</html>\n", out);
}
