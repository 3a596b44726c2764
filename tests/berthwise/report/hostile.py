"""Names that a page, or Plotly within it, would take for markup."""

HOSTILE = ("<script>", "</script><img src=x onerror=alert(1)>", "<b>%{x}</b> &amp;")
